"""A scheme as one HTML file that needs no other: contents, schedule and index, set for print."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, groupby
from typing import IO

from jinja2 import Environment, PackageLoader, StrictUndefined

from kos.schemes.entry import Clause, Entry
from kos.schemes.heading import Heading
from kos.schemes.notes import find_target
from kos.schemes.relative_index import RelativeIndex
from kos.schemes.scheme import Scheme
from kos.schemes.text import fold

_TEMPLATES = Environment(
    loader=PackageLoader("kos.schemes.exports", "."),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


@dataclass(frozen=True)
class _IndexLine:
    #: 0 for a term, 1 for its aspect after "--", and so on.
    level: int
    text: str
    #: Empty for a term that only heads others.
    classes: list[Heading]


def write(scheme: Scheme, out: IO[bytes]) -> None:
    index = RelativeIndex(scheme)
    pieces = _TEMPLATES.get_template("printed.html").generate(
        scheme=scheme,
        entries=(Entry(scheme, heading) for heading in _in_tree_order(scheme)),
        index=index,
        index_lines=partial(_index_lines, index),
        around_target=partial(_around_target, scheme),
    )
    out.writelines(piece.encode() for piece in pieces)


def _in_tree_order(scheme: Scheme) -> Iterator[Heading]:
    """Each class once, below its first parent. Those in no tree, being withdrawn, come last."""
    seen: set[int] = set()
    withdrawn = scheme.headings("WHERE deprecated AND depth = 1 ORDER BY id")
    stack = [chain(scheme.children(None), withdrawn)]
    while stack:
        heading = next(stack[-1], None)
        if heading is None:
            stack.pop()
        elif heading.id not in seen:
            seen.add(heading.id)
            yield heading
            if heading.children:
                stack.append(chain(scheme.children(heading)))


def _around_target(scheme: Scheme, clause: Clause) -> tuple[str, str, str, Heading | None]:
    """The text before the number that a note names, that number, the rest, and its class."""
    note, text = clause.note, clause.text
    span = find_target(text, note.target) if note.target else None
    if not span:
        return text, "", "", None
    target = scheme.by_uri(note.target_uri) if note.target_uri else None
    return text[: span[0]], text[span[0] : span[1]], text[span[1] :], target


def _index_lines(index: RelativeIndex, initial: str) -> Iterator[_IndexLine]:
    """The levels that a term shares with the one before it are not repeated."""
    terms = [
        (tuple(level.strip() for level in term.split("--")), [line.heading for line in lines])
        for term, lines in groupby(index.lines(initial), lambda line: line.term)
    ]
    terms.sort(key=lambda term: [(fold(level), level) for level in term[0]])
    before: tuple[str, ...] = ()
    for levels, classes in terms:
        for depth, text in enumerate(levels):
            last = depth == len(levels) - 1
            if last or levels[: depth + 1] != before[: depth + 1]:
                yield _IndexLine(depth, text, classes if last else [])
        before = levels
