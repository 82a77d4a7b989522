"""A scheme as one HTML file that needs no other: contents, schedule and index, set for print."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import IO

from babel import localedata
from babel.numbers import format_decimal
from jinja2 import Environment, PackageLoader, StrictUndefined

from kos.schemes.entry import Entry, PrintedClause
from kos.schemes.heading import Heading
from kos.schemes.note_links import find_number_links
from kos.schemes.scheme import Scheme
from kos.schemes.search.relative_index import RelativeIndex

_TEMPLATES = Environment(
    loader=PackageLoader("kos.schemes.exports", "."),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)

#: An index term, split into its levels at each "--".
_Term = tuple[str, ...]


@dataclass(frozen=True)
class _IndexLine:
    #: 0 for a term, 1 for its aspect after "--", and so on.
    level: int
    text: str
    #: The classes that it leads to. A term that only heads others has none.
    classes: list[Heading]


def write(scheme: Scheme, out: IO[bytes]) -> None:
    """Write a scheme to `out` as one HTML page."""
    index = RelativeIndex(scheme)
    language = scheme.cue_words.of(scheme.lang or scheme.default_language)
    pieces = _TEMPLATES.get_template("printed.html").generate(
        scheme=scheme,
        label=language.label,
        count=partial(_format_count, language.tag),
        entries=(Entry(scheme, heading) for heading in _walk_tree(scheme)),
        index_lang=index.lang,
        index=_build_index(index),
        linked_pieces=_split_at_links,
    )
    out.writelines(piece.encode() for piece in pieces)


def _format_count(tag: str, count: int) -> str:
    return format_decimal(count, locale=tag) if localedata.exists(tag) else str(count)


def _walk_tree(scheme: Scheme) -> Iterator[Heading]:
    """Yield each class once, below its first parent. Withdrawn ones outside the tree come last."""
    seen: set[int] = set()
    dropped = {heading.id for heading in scheme.list_dropped()}
    withdrawn = [h for h in scheme.list_deprecated() if h.depth == 1 and h.id not in dropped]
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


def _split_at_links(entry: Entry, clause: PrintedClause) -> Iterator[tuple[str, Heading | None]]:
    """Yield a clause's text in pieces, each with the class that it links to, if any."""
    done = 0
    for start, end, heading in find_number_links(entry, clause):
        yield clause.text[done:start], None
        yield clause.text[start:end], heading
        done = end
    yield clause.text[done:], None


def _build_index(index: RelativeIndex) -> dict[str, list[_IndexLine]]:
    """Return the lines under each letter, in the alphabetical order of the language."""
    letters = {}
    for initial in index.initials:
        classes: dict[_Term, list[Heading]] = {}
        for line in index.lines(initial):
            term = tuple(level.strip() for level in line.term.split("--"))
            classes.setdefault(term, []).append(line.heading)
        letters[index.alphabet.capitalise(initial)] = list(_make_index_lines(list(classes.items())))
    return letters


def _make_index_lines(terms: list[tuple[_Term, list[Heading]]]) -> Iterator[_IndexLine]:
    """Yield the lines for sorted terms, without the levels that repeat the term before."""
    before: tuple[str, ...] = ()
    for levels, classes in terms:
        for depth, text in enumerate(levels):
            last = depth == len(levels) - 1
            if last or levels[: depth + 1] != before[: depth + 1]:
                yield _IndexLine(depth, text, classes if last else [])
        before = levels
