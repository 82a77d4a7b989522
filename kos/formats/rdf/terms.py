"""Making valid RDF terms of what files really hold."""

import hashlib
import re
from decimal import Decimal
from itertools import count
from urllib.parse import quote, urljoin

from pyoxigraph import BlankNode, Literal, NamedNode

from kos.formats.source import ILLEGAL_IN_XML, Source
from kos.progress import Report
from kos.vocab import PREFIXES, XSD, Term

OLD_SKOS = "http://www.w3.org/2008/05/skos#"

_NEVER_IN_IRI = re.compile(r'[\x00-\x20<>"{}|\\^`\x7f-\x9f\[\]]|%(?![0-9A-Fa-f]{2})')
_SIZES = ("Long", "Int", "Short", "Byte")
_NUMERIC = frozenset(
    XSD[name]
    for name in (
        *("integer", "decimal", "double", "float", "positiveInteger", "nonNegativeInteger"),
        *(size.lower() for size in _SIZES),
        *(f"unsigned{size}" for size in _SIZES),
    )
)


def language_tag(text: str) -> str | None:
    """Return the valid tag that `text` means, in lower case, or None."""
    parts = re.split(r"[-_\s.]+", text.strip().lower())
    while parts:
        try:
            return Literal("", language="-".join(parts)).language
        except ValueError:
            parts.pop()
    return None


class TermRepairer:
    """Gives the valid term for each term of one file, and warns once of each that it changes."""

    def __init__(self, source: Source, content: str, base_iri: str, report: Report) -> None:
        self._source, self._base_iri, self._report = source, base_iri, report
        # Labels come from the content, so they are the same on every load and differ by file.
        self._digest = hashlib.sha256(content.encode(errors="replace")).hexdigest()[:16]
        self._serial = count(1)
        self._iris: dict[str, NamedNode] = {}
        self._blanks: dict[BlankNode, BlankNode] = {}
        self._tags: dict[str, str | None] = {}

    def _warn(self, message: str, example: str) -> None:
        self._report.warn(message, f"{self._source.name}, {example[:120]}")

    def term(self, term: Term) -> Term:
        """Return the valid form of an IRI, blank node or literal."""
        if isinstance(term, NamedNode):
            return self.iri(term.value)
        if isinstance(term, BlankNode):
            return self._label_blank(term)
        if term.language is None:
            return Literal(
                self._replace_controls(term.value), datatype=self.iri(term.datatype.value)
            )
        return self.text(term.value, term.language)

    def iri(self, text: str) -> NamedNode:
        """Return the valid IRI that `text` means."""
        if (node := self._iris.get(text)) is None:
            node = self._iris[text] = self._repair_iri(text)
        return node

    def _repair_iri(self, text: str) -> NamedNode:
        if text.startswith(OLD_SKOS):
            self._warn("A term of the 2008 SKOS namespace was read as today's", text)
            text = PREFIXES["skos"] + text.removeprefix(OLD_SKOS)
        try:
            return NamedNode(text)
        except ValueError:
            self._warn("An invalid IRI was repaired by percent-encoding", repr(text))
        encoded = _NEVER_IN_IRI.sub(lambda bad: quote(bad[0], safe=""), text.strip())
        start, mark, fragment = encoded.partition("#")
        encoded = start + mark + fragment.replace("#", "%23")
        for attempt in (encoded, quote(encoded, "%/:?#@!$&'()*+,;=", errors="replace")):
            try:
                return NamedNode(attempt if ":" in start else urljoin(self._base_iri, attempt))
            except ValueError:
                continue
        return NamedNode(self._base_iri + quote(text, safe="", errors="replace"))

    def _label_blank(self, node: BlankNode) -> BlankNode:
        if node not in self._blanks:
            self._report.warn("A blank node was given a lasting label")
            self._blanks[node] = BlankNode(f"b{self._digest}n{next(self._serial)}")
        return self._blanks[node]

    def text(self, value: str, language: str) -> Literal:
        """Return a literal without control characters, and with a valid language tag or none."""
        if language not in self._tags:
            self._tags[language] = language_tag(language)
        tag = self._tags[language]
        if (tag or "") != language.lower():
            example = f"{language!r} as {tag or 'no language'}"
            self._warn("A malformed language tag was repaired", example)
        return Literal(self._replace_controls(value), language=tag)

    def _replace_controls(self, value: str) -> str:
        legal, replaced = ILLEGAL_IN_XML.subn(" ", value)
        if replaced:
            self._warn("A control character was replaced by a space", repr(value))
        return legal

    def notation(self, term: Term) -> Term:
        """Return a notation as text, since a store would turn the number 004 into 4."""
        if not isinstance(term, Literal) or term.datatype not in _NUMERIC:
            return term
        text = term.value
        if re.fullmatch(r"[0-9]\.[0-9]+E-?[0-9]", text):  # As JSON-LD spells a JSON number.
            text = f"{Decimal(text).normalize():f}"
        self._warn("A notation given as a number was read as text", text)
        return Literal(text)
