"""The notation systems, which parse, file and compare class numbers without any I/O or RDF.

To add a notation system:

1. Write a module in this package with a subclass of `system.NotationSystem`, whose `name` is the
   module's name. `plain.py` is the smallest example, and `lcc.py` a full one.
2. End the module with `SYSTEM = YourSystem()`.
3. Add its name to `NAMES`, before "plain". The commands and the upload form then offer it.
4. Override `recognises` if a scheme's numbers can show that it uses the system.
5. Test it in `tests/notation/`.
"""

import re
from collections.abc import Sequence
from functools import cache
from importlib import import_module

from kos.errors import KosError
from kos.notation.system import LENGTH, NotationSystem

#: The modules that define a `SYSTEM`, in the order in which `recognise` tries them.
NAMES = ("udc", "ddc", "lcc", "ffns", "roman", "outline", "plain")

_WHOLE = re.compile(r"(?:[A-Z]+ )?[0-9]+|[A-Z]+")


@cache
def get_system(name: str) -> NotationSystem:
    """Return the notation system with this name. Raises `KosError` if there is none."""
    if name not in NAMES:
        raise KosError(f"There is no notation system {name!r}. Choose from: {', '.join(NAMES)}")
    system: NotationSystem = import_module(f"{__name__}.{name}").SYSTEM
    return system


def are_serial(notations: Sequence[str]) -> bool:
    """Return whether the numbers count, in figures or numerals, so that 12 is not under 1."""
    return any(get_system(name).recognises(notations) for name in ("outline", "roman"))


def recognise(notations: Sequence[str]) -> NotationSystem:
    """Return the system that a scheme with these numbers evidently uses, or else `plain`."""
    longest = max(notations, key=len, default="")
    LENGTH.check(len(longest), f"The class number {longest[:20]}…")
    outline = get_system("outline")
    # Serial numbers would pass for Dewey's in a long list, and for LCC's after capitals.
    if all(map(_WHOLE.fullmatch, notations)) and outline.recognises(notations):
        return outline
    systems = map(get_system, NAMES if notations else ())
    return next((s for s in systems if s.recognises(notations)), get_system("plain"))
