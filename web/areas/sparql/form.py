"""The endpoint's page, with a form, the results as a table, and the worked examples."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from typing import Any

from flask import render_template, request, url_for
from pyoxigraph import (
    Literal,
    NamedNode,
    QueryBoolean,
    QueryResultsFormat,
    RdfFormat,
    parse,
    parse_query_results,
)

from kos.errors import KosError
from kos.formats.tables.sheets import FORMULA
from kos.schemes.links import locate_classes
from kos.store import sparql_files
from kos.store.query.request import TIME, SparqlRequest, SparqlResponse
from kos.vocab import PREFIXES, abbreviate

from ...context import current_state, open_schemes
from ...errors import message_of, status_of
from ...links import class_url, is_web_address
from ...negotiation import SYNTAXES
from .protocol import RESULT_TYPES

_ROWS_SHOWN = 1000
_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
#: For each kind of table, a pattern that splits a cell into its opening quote and the rest.
_CELLS = {
    RESULT_TYPES["csv"]: re.compile(r'(")((?:[^"]|"")*+")|()([^,\r\n]+)'),
    RESULT_TYPES["tsv"]: re.compile(r'("?)([^\t\r\n]+)'),
}


@dataclass(frozen=True)
class Example:
    """A worked example from `sparql/examples`."""

    title: str
    explanation: str
    query: str


@dataclass(frozen=True)
class Cell:
    """One value in the table of results, with its link or language."""

    text: str = ""
    url: str | None = None
    lang: str | None = None


def list_examples() -> list[Example]:
    """Return the examples. The first line of a file's comment is its title."""
    found = []
    for name in sparql_files.list_queries("examples"):
        text = sparql_files.read_query(name)
        title, _, rest = text.partition("\n")
        explanation, query = sparql_files.read_comment(rest), sparql_files.with_prefixes(text)
        found.append(Example(title.strip("# ."), explanation, query))
    return found


def render_page(
    sparql_request: SparqlRequest | None, ask: Callable[[SparqlRequest], SparqlResponse]
) -> tuple[str, int]:
    """Return the page and its status, with the results of a query if one was sent."""
    offered, status = list_examples(), 200
    context: dict[str, Any] = {
        "query": sparql_request.query if sparql_request else offered[0].query
    }
    if sparql_request:
        try:
            context |= _results(ask(sparql_request)) | {"sparql_request": sparql_request}
            # So that the query also runs where it is copied to.
            context["query"] = sparql_files.with_prefixes(sparql_request.query)
        except KosError as error:
            context["error"], status = message_of(error), status_of(error)
    seconds = TIME.value
    return render_template(
        "sparql/page.html", examples=offered, prefixes=PREFIXES, seconds=seconds, **context
    ), status


def escape_formulas(answer: SparqlResponse) -> SparqlResponse:
    """Return CSV or TSV results in which a spreadsheet will run no cell as a formula.

    A table that a browser downloads is likely to be opened in a spreadsheet.
    """

    def guarded(cell: re.Match[str]) -> str:
        quote, rest = (part for part in cell.groups() if part is not None)
        runs = FORMULA.match(rest) and not _NUMBER.fullmatch(cell[0])
        return f"{quote}'{rest}" if runs else cell[0]

    if cells := _CELLS.get(answer.media_type):
        return SparqlResponse(answer.media_type, cells.sub(guarded, answer.body.decode()).encode())
    return answer


def _results(answer: SparqlResponse) -> dict[str, Any]:
    if answer.media_type in SYNTAXES:
        names, formats = (
            ["subject", "predicate", "object"],
            [s.extension for s in SYNTAXES.values()],
        )
        found: Any = (quad.triple for quad in parse(answer.body, RdfFormat.TURTLE, lenient=True))
    else:
        found = parse_query_results(answer.body, QueryResultsFormat.JSON)
        if isinstance(found, QueryBoolean):
            return {"verdict": bool(found)}
        names, formats = [variable.value for variable in found.variables], list(RESULT_TYPES)
    rows = [tuple(row) for row in islice(found, _ROWS_SHOWN + 1)]
    uris = {term.value for row in rows for term in row if isinstance(term, NamedNode)}
    schemes = open_schemes()
    pages = (
        {u: class_url(*p) for u, p in locate_classes(schemes[0], uris).items()} if schemes else {}
    )
    return {
        "names": names,
        "rows": [[_cell(term, pages) for term in row] for row in rows[:_ROWS_SHOWN]],
        "more": len(rows) > _ROWS_SHOWN,
        "formats": formats,
    }


def _cell(term: object, pages: dict[str, str]) -> Cell:
    if isinstance(term, Literal):
        return Cell(term.value, lang=term.language)
    if not isinstance(term, NamedNode):
        return Cell("" if term is None else str(term))
    uri, addresses = term.value, current_state().addresses
    if uri.startswith(PREFIXES["kos"]):
        name = uri.removeprefix(PREFIXES["kos"])
        return Cell(f"kos:{name}", url_for("ontology.ontology", _anchor=name))
    if addresses.is_minted(uri):
        path = uri.removeprefix(addresses.base_url)
        return Cell(path, pages.get(uri) or f"{request.script_root}/{path}")
    return Cell(abbreviate(uri), pages.get(uri) or (uri if is_web_address(uri) else None))
