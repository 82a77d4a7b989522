"""Tells which classes a reference's target names, and refuses one that leads nowhere."""

from contextlib import suppress

from kos.classmarks.building_rules import load_rules
from kos.errors import KosError
from kos.notation import ddc
from kos.notation.ddc.analysis import analyse
from kos.notation.ddc.rules import find_stem, format_stem
from kos.notation.system import Classmark
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme


def find_target_classes(scheme: Scheme, target: str) -> list[Heading]:
    """Return the class with this number, the ends of a span, or the parts of a built number.

    The list is empty if the number is no class of the scheme and cannot be built from any.
    """
    if listed := scheme.by_notation(target):
        return listed[:1]
    if ends := _find_ends(scheme, target):
        return ends
    with suppress(KosError):
        parts = [scheme.by_notation(number) for number in _list_parts(scheme, target)]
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


def _find_ends(scheme: Scheme, target: str) -> list[Heading]:
    """Return the class that a number spells in another way, or the two ends of a span."""
    meaning = scheme.numbers.resolve(target)
    if not meaning:
        return []
    # In the text of a note, the class nearest to an end that is none would do.
    first, last = target[: meaning.sign[0]].strip(), target[meaning.sign[1] :].strip()
    if meaning.last and not (first == meaning.first and meaning.last.endswith(last)):
        return []
    return [scheme.get(end) for end in (meaning.first, meaning.last) if end]


def _list_plain_components(classmark: Classmark) -> list[str]:
    """Return each number that a classmark cites, without what is freely added to it.

    In the UDC those are special auxiliaries and dates, which no schedule lists in full.
    """
    cited = [c for c in classmark.components if not c.is_range and not c.notation.startswith('"')]
    return [
        component.notation
        for component in cited
        if component.at == min(other.at for other in cited if other.at[0] == component.at[0])
    ]


def _list_parts(scheme: Scheme, target: str) -> list[str]:
    """Return the numbers that must be classes of a scheme for it to build this one."""
    if scheme.system is not ddc.SYSTEM:
        return _list_plain_components(scheme.system.read(target))
    rules = load_rules(scheme)
    analysis = analyse(scheme.system.normal(target), rules)
    base = find_stem(analysis.base)
    if analysis.rest or not analysis.parts or not base:
        return []
    numbers = [format_stem(*base)]
    for part in analysis.classes:
        table = scheme.system.split(part.notation).table
        # Before a place, T1--09 only says that one follows.
        is_link = part.notation == "T1--09" and part is not analysis.classes[-1]
        # A schedule that was loaded without a table cannot say what that holds.
        if not is_link and (not table or table in rules.tables):
            numbers.append(part.notation)
    return numbers
