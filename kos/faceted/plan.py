"""What a schedule is built from, before it has marks: an outline, or a loaded scheme."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from pyoxigraph import NamedNode

from kos.errors import KosError
from kos.faceted.formula import get_class
from kos.formats.outline import FACET, MAIN_CLASS, read_outline
from kos.formats.source import Source
from kos.notation import ffns
from kos.progress import Report
from kos.schemes.heading import Heading
from kos.schemes.memory_graph import literal
from kos.schemes.notes import PLAIN_KINDS
from kos.schemes.scheme import Scheme
from kos.vocab import SKOS, Term

_COPIED = ("prefLabel", "altLabel", "hiddenLabel", *PLAIN_KINDS)


@dataclass(eq=False)
class PlannedClass:
    """One class that is yet to get its mark. A plan lists them in schedule order."""

    depth: int
    #: The symbol or facet letter that the editor chose, or "".
    symbol: str
    #: The caption, then its synonyms.
    names: tuple[str, ...]
    #: Where the class came from, for messages.
    place: str
    #: The labels and notes of a class from a scheme, in all languages. They replace `names`.
    about: dict[NamedNode, list[Term]] = field(default_factory=dict)


def plan_from_outline(source: Source, report: Report) -> list[PlannedClass]:
    """Return the classes of an outline file as a plan."""
    return [
        PlannedClass(line.depth, line.symbol, line.names, f"{source.name}, {line.place}")
        for line in read_outline(source, report)
    ]


def plan_from_scheme(
    scheme: Scheme, symbol: str | None, mains: Sequence[str], facets: Sequence[str], report: Report
) -> list[PlannedClass]:
    """Return the classes of a loaded scheme as a plan.

    `mains` are like "8=Zoology". `facets` are like "T=Animals" or "Animals", in citation order.
    With `symbol` instead of `mains`, the one top class is the main class, or else the scheme as a
    whole is.
    """
    if bool(symbol) == bool(mains):
        raise KosError("Give either one symbol for the whole scheme, or its main classes")
    roots: list[tuple[str, Heading | None]] = [_parse_choice(scheme, main) for main in mains]
    if symbol:
        roots = [(symbol, scheme.children(None)[0] if scheme.top_count == 1 else None)]
    cited = {}
    for choice in facets:
        letter, heading = _parse_choice(scheme, choice)
        cited[heading.id] = letter
    rank = {id: -place for place, id in enumerate(cited)}
    plan: list[PlannedClass] = []
    seen = {root.id for _, root in roots if root}
    for sign, root in roots:
        if not ffns.SYMBOL.fullmatch(sign):
            raise KosError(
                f"{root or scheme.title} needs a symbol such as 8, not {sign!r}. "
                "A symbol is a number, or one capital with or without digits"
            )
        whole = PlannedClass(MAIN_CLASS, sign, (scheme.title,), scheme.id)
        plan.append(_copy(scheme, root, MAIN_CLASS, sign) if root else whole)
        # Facets that were not named are cited last, so they file first.
        for facet in sorted(scheme.children(root), key=lambda h: rank.get(h.id, -len(rank))):
            for heading, depth in _walk(scheme, facet, seen, report):
                letter = cited.pop(heading.id, "") if depth == FACET else ""
                plan.append(_copy(scheme, heading, depth, letter))
    if cited:
        (stray,) = scheme.by_ids([min(cited)]).values()
        raise KosError(f"{stray} cannot be a facet, since it is not directly under a main class")
    for heading in scheme.classes():
        if heading.id not in seen and not heading.deprecated:
            report.warn("A class is under no main class, and is left out", str(heading))
    return plan


def _parse_choice(scheme: Scheme, choice: str) -> tuple[str, Heading]:
    """Return the symbol and the class in a choice such as "8=Zoology". The symbol may be ""."""
    sign, equals, name = choice.partition("=")
    if not equals or " " in sign.strip() or ":" in sign:
        sign, name = "", choice
    return sign.strip(), get_class(scheme, name)


def _walk(
    scheme: Scheme, facet: Heading, seen: set[int], report: Report
) -> Iterator[tuple[Heading, int]]:
    """Yield a facet and the classes in use under it, each once and with its depth."""
    waiting = [(facet, FACET)]
    while waiting:
        heading, depth = waiting.pop()
        if heading.id in seen:
            report.warn("A class has several parents, and stays under the first", str(heading))
            continue
        seen.add(heading.id)
        if not heading.deprecated:
            yield heading, depth
        below = scheme.children(heading) if heading.children else []
        waiting += [(child, depth + (not heading.deprecated)) for child in reversed(below)]


def _copy(scheme: Scheme, heading: Heading, depth: int, symbol: str) -> PlannedClass:
    properties = scheme.properties(heading)
    about: dict[NamedNode, list[Term]] = {
        SKOS[name]: [literal(*text) for text in properties.texts(f"skos:{name}")]
        for name in _COPIED
    }
    if ":" in heading.uri:  # A blank node cannot be linked to.
        about[SKOS.exactMatch] = [NamedNode(heading.uri)]
    return PlannedClass(depth, symbol, (heading.caption,), f"{scheme.id}, {heading}", about)
