"""Class numbers as values: no I/O and no RDF. A new system is one module, named here."""

from collections.abc import Sequence
from functools import cache
from importlib import import_module

from kos.errors import KosError
from kos.notation.system import NotationSystem

#: Each module has a `SYSTEM`. In the order in which they are tried on an undeclared scheme.
NAMES = ("udc", "ddc", "lcc", "ffns", "outline", "plain")


@cache
def get_system(name: str) -> NotationSystem:
    if name not in NAMES:
        raise KosError(f"There is no notation system {name!r}. Choose from: {', '.join(NAMES)}")
    system: NotationSystem = import_module(f"{__name__}.{name}").SYSTEM
    return system


def recognise(notations: Sequence[str]) -> NotationSystem:
    """The system that a scheme with these numbers evidently uses, or else `plain`."""
    systems = map(get_system, NAMES if notations else ())
    return next((s for s in systems if s.recognises(notations)), get_system("plain"))
