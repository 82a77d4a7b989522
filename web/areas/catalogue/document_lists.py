"""What the routes of this area, and lists of documents elsewhere, have in common."""

import codecs
from collections.abc import Callable, Iterable, Iterator, Sequence
from io import BytesIO

from flask import Blueprint, Response, request, url_for
from markupsafe import Markup, escape

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.document import StoredDocument
from kos.catalogue.double_query import DoubleQuery, Places
from kos.formats.tables.headers import write_rows
from kos.store.draft import batches
from kos.store.uris import slug

from ...context import current_state
from ...openapi import required
from ...slots import Slot

blueprint = Blueprint("catalogue", __name__)

#: On a document's page. A panel is a `<section class="panel">` with an `<h2>`.
DOCUMENT_PANELS: Slot[[StoredDocument], str] = Slot()
#: On a catalogue's page, above its documents.
CATALOGUE_PANELS: Slot[[Catalogue], str] = Slot()

_ROWS_PER_CHUNK = 1000


def asked_query() -> DoubleQuery:
    scheme, notation = required("scheme"), required("notation")
    return DoubleQuery.of_number(current_state(), scheme, notation, request.args.get("catalogue"))


def csv_response(rows: Iterable[Sequence[object]], name: str) -> Response:
    """Streamed, and safe to open in a spreadsheet. `name` is the file's, without its extension."""
    state = current_state()

    def chunks(pinned: object) -> Iterator[bytes]:
        """Referring to the state keeps its snapshot from being pruned during a long download."""
        for number, batch in enumerate(batches(rows, _ROWS_PER_CHUNK)):
            write_rows(batch, out := BytesIO())
            yield out.getvalue()[len(codecs.BOM_UTF8) if number else 0 :]

    response = Response(chunks(state), mimetype="text/csv")
    response.headers.set("Content-Disposition", "attachment", filename=f"{slug(name)}.csv")
    return response


@blueprint.app_template_filter()
def with_marks(classmark: str, places: Places) -> Markup:
    """A classmark with its matching parts marked."""
    html, done = [], 0
    for start, end in places:
        html.append(f"{escape(classmark[done:start])}<mark>{escape(classmark[start:end])}</mark>")
        done = end
    return Markup("".join(html)) + classmark[done:]


# These are for long lists, where routing each link would be most of the page's cost.


@blueprint.app_template_global()
def document_urls() -> Callable[[str, str], str]:
    """Gives the address of a document's page from its catalogue and id."""
    before, _, after = url_for("catalogue.document", id="~~", slug="~~").partition("~~/~~")
    return lambda catalogue, id: f"{before}{catalogue}/{slug(id)}{after}"


@blueprint.app_template_global()
def classmark_urls() -> Callable[[str, str], str]:
    """Gives the address of a classmark's page from its code and normal form."""
    before, _, after = url_for("catalogue.classmark", code="~~", slug="~~").partition("~~/~~")
    return lambda code, normal: f"{before}{slug(code)}/{slug(normal)}{after}"
