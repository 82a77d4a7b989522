"""Tells which classes a reference's target names, and refuses one that leads nowhere."""

from contextlib import suppress

from kos.errors import KosError
from kos.notation import ddc
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.views.rules import dewey


def find_target_classes(scheme: Scheme, target: str) -> list[Heading]:
    """Return the class with this number, the ends of a span, or the parts of a built number.

    The list is empty if the number is no class of the scheme and cannot be built from any.
    """
    if listed := scheme.by_notation(target):
        return listed[:1]
    meaning = scheme.numbers.resolve(target)
    if meaning:
        return [scheme.get(end) for end in (meaning.first, meaning.last) if end]
    with suppress(KosError):
        if scheme.system is ddc.SYSTEM:
            return _find_dewey_parts(scheme, target)
        parts = [scheme.by_notation(c.notation) for c in scheme.system.read(target).components]
        if all(parts):
            return [found[0] for found in parts]
    return []


def check_target(view: Scheme, target: str) -> None:
    """Raise `KosError` unless a number is a class in use, or can be built from such classes."""
    classes = find_target_classes(view, target)
    if withdrawn := [heading for heading in classes if heading.deprecated]:
        raise KosError(f"{withdrawn[0]} is no longer in use, so no note should lead to it")
    if not classes:
        nearest = view.nearest(target)
        hint = f". The nearest class is {nearest}" if nearest else ""
        raise KosError(f"{target} is no class of {view.id}, and cannot be built from any{hint}")


def _find_dewey_parts(scheme: Scheme, target: str) -> list[Heading]:
    """Return the base of a built Dewey number and the class that was added to it."""
    number, base = ddc.parse(target), scheme.nearest(target)
    if not number or not base or number.end:
        return []
    for heading in (base, *scheme.ancestors(base)):
        for note in Entry(scheme, heading).notes:
            rule = dewey.read_add_instruction(note.text, scheme.cue_words.of(note.lang))
            if rule and f"{number.table}:{number.start}".startswith(rule.base):
                source = rule.source_of(number)
                if source and (added := scheme.by_notation(source)):
                    return [heading, added[0]]
    rest = dewey.digits_after(number, base.notation) or ""
    standard = f"T1--0{rest.lstrip('0')}"
    if not rest.startswith("0"):
        return []
    added = scheme.by_notation(standard)
    if not added and standard.startswith("T1--09"):
        added = scheme.by_notation(f"T2--{standard[6:]}")
    return [base, added[0]] if added else []
