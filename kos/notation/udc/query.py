"""Queries: UDC numbers and words, joined by AND, OR and NOT."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from kos.errors import NotationError
from kos.notation.system import LENGTH
from kos.notation.udc.normal_form import write
from kos.notation.udc.parser import DEPTH, parse
from kos.notation.udc.tree import Node

# In lower case these are operators only between numbers: captions and names have them too.
_OPERATOR = re.compile(
    r"""(?<![^\s()])(AND|OR|NOT)(?![^\s()])
      | (?:(?<=[0-9)\]"*]\s)|(?<=\band\s)|^)(and|or|not)(?=\s+(?:not\s+)?[0-9(\["=-])""",
    re.VERBOSE,
)
#: What other catalogues want typed for right truncation, which is automatic here.
_TRUNCATION = re.compile(r"""(?<=\w)\.?[*?$%]+(?=[)\]"]|$)|(?<=[)\]"])[*?$%]+$""")
_WORDS = re.compile(r"[\"'“„‘]?[^\W\d_]")
_SIGNS = ("AND", "OR", "NOT", "(", ")")


@dataclass(frozen=True)
class Sought:
    """A query for one UDC number, or for any part of one."""

    tree: Node

    def __str__(self) -> str:
        return write(self.tree)


@dataclass(frozen=True)
class Words:
    """A query for words of a caption, with the query that they were found to stand for."""

    text: str
    meaning: "Query"

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Not:
    """A query for the documents that its operand does not find."""

    operand: "Query"

    def __str__(self) -> str:
        return f"NOT {_bracket(self.operand, (All, Either))}"


@dataclass(frozen=True)
class All:
    """A query for the documents that all of its operands find."""

    operands: "tuple[Query, ...]"

    def __str__(self) -> str:
        return " AND ".join(_bracket(operand, (Either,)) for operand in self.operands)


@dataclass(frozen=True)
class Either:
    """A query for the documents that any of its operands finds."""

    operands: "tuple[Query, ...]"

    def __str__(self) -> str:
        return " OR ".join(map(str, self.operands))


Query = Sought | Words | Not | All | Either


def _bracket(query: Query, looser: tuple[type, ...]) -> str:
    return f"({query})" if isinstance(query, looser) else str(query)


def list_sought_numbers(query: Query, wanted: bool = True) -> Iterator[Node]:
    """Yield the numbers that a query asks for, without those that it excludes."""
    if isinstance(query, Sought):
        if wanted:
            yield query.tree
    elif isinstance(query, Words):
        yield from list_sought_numbers(query.meaning, wanted)
    elif isinstance(query, Not):
        yield from list_sought_numbers(query.operand, not wanted)
    else:
        for operand in query.operands:
            yield from list_sought_numbers(operand, wanted)


def read_query(text: str, look_up: Callable[[str], Query], warn: Callable[[str], None]) -> Query:
    """Parse a query, in which NOT binds tightest, then AND, then OR.

    `look_up` says what words stand for. Raises `NotationError` if the query is malformed.
    """
    LENGTH.check(len(text), "The query")
    parser = _QueryParser(list(_split_tokens(" ".join(text.split()))), look_up, warn)
    query = parser.read_alternatives(0)
    if parser.tokens:
        raise NotationError(f"The query cannot go on with {parser.tokens[0]!r}: check its brackets")
    return query


def _split_tokens(text: str) -> Iterator[str]:
    """Split a query at its operators and at the round brackets that enclose one.

    Any other round brackets belong to a UDC number.
    """
    pieces = [piece.strip() for piece in _OPERATOR.split(text) if piece and piece.strip()]
    for piece in pieces:
        if piece.upper() in _SIGNS or len(pieces) == 1:
            yield piece.upper() if piece.upper() in _SIGNS else piece
            continue
        closing = 0
        while piece.startswith("(") and piece.count("(") > piece.count(")"):
            piece = piece[1:].lstrip()
            yield "("
        while piece.endswith(")") and piece.count(")") > piece.count("("):
            piece, closing = piece[:-1].rstrip(), closing + 1
        yield from filter(None, [piece, *")" * closing])


@dataclass
class _QueryParser:
    """A recursive-descent parser that uses up a list of tokens."""

    tokens: list[str]
    look_up: Callable[[str], Query]
    warn: Callable[[str], None]

    def _take(self, sign: str) -> bool:
        return self.tokens[:1] == [sign] and bool(self.tokens.pop(0))

    def read_alternatives(self, depth: int) -> Query:
        """Read one or more alternatives joined by OR."""
        operands = [self._read_conjunction(depth)]
        while self._take("OR"):
            operands.append(self._read_conjunction(depth))
        return Either(tuple(operands)) if operands[1:] else operands[0]

    def _read_conjunction(self, depth: int) -> Query:
        operands = [self._read_operand(depth)]
        while self._take("AND") or self.tokens[:1] == ["NOT"]:
            operands.append(self._read_operand(depth))
        return All(tuple(operands)) if operands[1:] else operands[0]

    def _read_operand(self, depth: int) -> Query:
        DEPTH.check(depth, "The query's nesting")
        if self._take("NOT"):
            return Not(self._read_operand(depth + 1))
        if self._take("("):
            inner = self.read_alternatives(depth + 1)
            if not self._take(")"):
                raise NotationError("A bracket of the query is not closed")
            return inner
        if not self.tokens or self.tokens[0] in _SIGNS:
            place = f"before {self.tokens[0]}" if self.tokens else "at its end"
            raise NotationError(f"The query lacks a UDC number or words {place}")
        text = self.tokens.pop(0)
        if _WORDS.match(text):
            return Words(text, self.look_up(text))
        parsed = parse(_drop_truncation(text), partial=True)
        for warning in parsed.warnings:
            self.warn(f"{text}: {warning}")
        return Sought(parsed.tree)


def _drop_truncation(text: str) -> str:
    """Remove truncation marks and close what they left open, so that 94(4* becomes 94(4)."""
    cut, marks = _TRUNCATION.subn("", text)
    if marks:
        cut += '"' * (cut.count('"') % 2) + ")" * (cut.count("(") - cut.count(")"))
    return cut
