"""SKOS, or any RDF, as Turtle, N-Triples, TriG, N-Quads, RDF/XML or JSON-LD."""

import io
import re
from collections.abc import Iterable
from contextlib import suppress
from operator import itemgetter
from typing import Any, cast

from pyoxigraph import BlankNode, DefaultGraph, Literal, NamedNode, Quad, RdfFormat, Triple, parse

from kos.errors import InputError
from kos.formats.rdf import nesting, xml_safety
from kos.formats.rdf.terms import OLD_SKOS, TermRepairer
from kos.formats.scheme_records import ReadOptions, SchemeFile
from kos.formats.source import Source, name_line
from kos.progress import Report
from kos.vocab import PREFIXES, SKOS, Node, Statement

_XML_START = re.compile(r"<[?!]|<[\w.:-]+\s+[\w.:-]+\s*=")
_XML_ROOT = re.compile(r"(?s)<!--.*?(?:-->|\Z)|<([\w.:-]+)")
_TURTLE_START = re.compile(
    r"""(?:\s|\#[^\r\n]*)*+
    (?: @prefix\s | @base\s | (?i:prefix)\s+[\w.-]*:\s*< | (?i:base)\s*< | (?i:version)\s+"1
      | (?: <[^<>"\n]*> | [\w-]*:[\w.-]* | \[\s*\]? ) \s*
        (?: <[^<>"\n]*[:\#][^<>"\n]*>\s*[<"'_\[\w:] | (?<=[\s>])(?:a\s+(?:<|[\w-]*:)
          | (?:skos|rdfs?|dct?)?:\w+\s) | \{ ) )""",
    re.VERBOSE,
)
#: A context that the end of the file's head cuts short says nothing.
_JSON_LD_KEY = re.compile(
    r'"@(?:id|graph)"\s*:|"@context"\s*:(?!\s*\[?\s*(?:"[^"]*jskos|(?:"[^"]*)?\Z))'
)
#: Strings, IRIs, comments and escapes are matched whole, so that nothing inside them counts.
_TURTLE_TOKEN = re.compile(
    r"""(?P<string> \"\"\"(?:[^"\\]|\\.|"(?!""))*+\"\"\" | '''(?:[^'\\]|\\.|'(?!''))*+'''
                  | "(?:[^"\\]|\\.)*+" | '(?:[^'\\]|\\.)*+' ) (?P<tag>@[\w-]*)?
    | (?P<bracket><<|>>) | <(?P<iri>[^>]*+)> | \#[^\r\n]* | \\.""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPED_CONTROL = re.compile(r"\\(?:[bf]|(?:u|U0000)(?:00[01]|[Ff]{3}))")
_CONTROL_BYTES = bytes(set(range(32)) - set(b"\t\n\r"))


def recognises(source: Source) -> bool:
    """Return whether the file's start is RDF in any syntax."""
    return _find_syntax(source.head_text) is not None


def _find_syntax(head: str) -> RdfFormat | None:
    if _XML_START.match(head):
        root = next(filter(None, _XML_ROOT.findall(head)), "")
        is_rdf = root.endswith("RDF") or (PREFIXES["rdf"] in head and root.lower() != "html")
        return RdfFormat.RDF_XML if is_rdf else None
    if re.match(r'(\[\s*)?\{\s*"', head):
        return RdfFormat.JSON_LD if _JSON_LD_KEY.search(head) else None
    return RdfFormat.TURTLE if _TURTLE_START.match(head) else None


def read_scheme(source: Source, options: ReadOptions, report: Report) -> SchemeFile:
    """Read the statements of an RDF file, repairing invalid terms with a warning."""
    report.stage(f"Reading {source.name}")
    syntax = _find_syntax(source.head_text) or RdfFormat.TURTLE
    text = source.read_text(report)
    if source.encoding.startswith(("utf-8-sig", "utf-16", "utf-32")):
        report.warn("A byte order mark was skipped", source.name)
    if syntax == RdfFormat.RDF_XML:
        text = xml_safety.make_safe(text, source)
    elif syntax == RdfFormat.JSON_LD:
        nesting.check_json(text, source)
    elif text.count("<<") > nesting.NESTING.value:
        brackets = (token["bracket"] for token in _TURTLE_TOKEN.finditer(text))
        nesting.check_brackets("".join(bracket[0] for bracket in brackets if bracket), source)

    repairer = TermRepairer(source, text, options.base_iri, report)
    statements = _read_clean(text, syntax, options.base_iri, repairer)
    if statements is None:
        if syntax == RdfFormat.TURTLE:
            text = _repair_turtle(text, source, report)
        quads = _parse_leniently(text, syntax, options.base_iri, source)
        statements = _repair_quads(quads, repairer, source, report)
    if not statements:
        raise source.error("it holds no RDF statements")
    notation = SKOS.notation
    for index, (subject, predicate, value) in enumerate(statements):
        if predicate == notation:
            statements[index] = subject, predicate, repairer.notation(value)
    return SchemeFile(statements=statements)


def _read_clean(
    text: str, syntax: RdfFormat, base: str, repairer: TermRepairer
) -> list[Statement] | None:
    """Parse quickly, looking at no IRI or literal. Return None if one may need repair."""
    data = text.encode()
    if (
        syntax == RdfFormat.JSON_LD  # Its strict parser drops what is invalid without a word.
        or OLD_SKOS in text
        or _ESCAPED_CONTROL.search(text)
        or len(data.translate(None, _CONTROL_BYTES)) < len(data)
    ):
        return None
    try:
        quads = parse(data, syntax, base_iri=base)
        triples: list[Any] = [(quad.subject, quad.predicate, quad.object) for quad in quads]
    except SyntaxError:
        return None
    kinds = {kind for end in (0, 2) for kind in set(map(type, map(itemgetter(end), triples)))}
    if Triple in kinds:
        return None
    if BlankNode in kinds:
        for index, (subject, predicate, value) in enumerate(triples):
            if type(subject) is BlankNode or type(value) is BlankNode:
                triples[index] = repairer.term(subject), predicate, repairer.term(value)
    return triples


def _repair_turtle(text: str, source: Source, report: Report) -> str:
    """Repair or refuse what even the lenient parser would reject, or silently swallow."""

    def repair_token(token: re.Match[str]) -> str:
        if token["iri"] and re.search(r"[<\n]", token["iri"].strip()):
            raise source.error("an IRI is not closed by '>'", name_line(text, token.start()))
        tag = token["tag"]
        if not tag or re.fullmatch(r"@[A-Za-z]+(--?[A-Za-z0-9]+)*", tag):
            return token[0]
        repaired = re.match(r"(@[A-Za-z]+(-[A-Za-z0-9]+)*)?", tag.replace("_", "-"))
        assert repaired
        report.warn("A malformed language tag was repaired", f"{source.name}, {tag!r}")
        return token["string"] + repaired[0]

    return _TURTLE_TOKEN.sub(repair_token, text)


def _parse_leniently(text: str, syntax: RdfFormat, base: str, source: Source) -> list[Quad]:
    # Turtle, TriG and N-Quads begin alike. The one that gets furthest names the fault.
    others = (RdfFormat.TRIG, RdfFormat.N_QUADS) if syntax == RdfFormat.TURTLE else ()
    errors = []
    for attempt in (syntax, *others):
        try:
            return list(parse(text, attempt, base_iri=base, lenient=True))
        except SyntaxError as error:
            errors.append((error, attempt))
    fault, syntax = max(errors, key=lambda failed: failed[0].lineno or 0)
    raise _explain_syntax_error(fault, text, syntax, base, source)


class _LineByLine(io.BytesIO):
    """A stream that gives one line at a time, so that its position shows where a parser failed."""

    def read(self, size: int | None = -1) -> bytes:
        """Return at most one line."""
        return self.readline(size)


def _explain_syntax_error(
    error: SyntaxError, text: str, syntax: RdfFormat, base: str, source: Source
) -> InputError:
    if "remote context" in error.msg or "LoadDocumentCallback" in error.msg:
        cause = "its JSON-LD context is remote, and is never fetched. Put the context in the file"
        return source.error(cause, name_line(text, text.find('"@context"')))
    line = error.lineno
    if line is None:
        stream = _LineByLine(text.encode())
        with suppress(SyntaxError):
            list(parse(stream, syntax, base_iri=base, lenient=True))
        line = stream.getvalue().count(b"\n", 0, max(stream.tell() - 1, 0)) + 1
    cause = re.sub(r"^Parser error [^:]*: ", "", error.msg)[:300]
    return source.error(f"it is not valid {syntax.name} ({cause})", f"line {line}")


def _repair_quads(
    quads: Iterable[Quad], repairer: TermRepairer, source: Source, report: Report
) -> list[Statement]:
    statements: dict[Statement, None] = {}
    graphs = set()
    for quad in quads:
        subject, key, value = quad.subject, quad.predicate.value, quad.object
        if isinstance(subject, Triple) or not isinstance(value, NamedNode | BlankNode | Literal):
            report.warn("A statement about a statement was left out", source.name)
        elif ":" not in key:
            report.warn(
                "A key that the JSON-LD context lacks was left out", f"{source.name}, {key}"
            )
        else:
            graphs.add(quad.graph_name)
            statements[
                cast(Node, repairer.term(subject)), repairer.iri(key), repairer.term(value)
            ] = None
    for _ in graphs - {DefaultGraph()}:
        report.warn("A named graph was merged with the rest of its file", source.name)
    return list(statements)
