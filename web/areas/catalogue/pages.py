"""Pages of catalogues, documents, classmarks and subject headings."""

from flask import Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from kos.catalogue import links
from kos.catalogue.catalogue import Catalogue, list_catalogues
from kos.catalogue.description import read_description
from kos.catalogue.result_rows import make_fault_rows
from kos.classmarks.assigned import CATALOGUE
from kos.classmarks.reader import UDC, find_readers
from kos.errors import NotFoundError
from kos.store.uris import slug as as_slug
from kos.store.uris import unslug

from ... import slots
from ...access import current_editor, editor_required
from ...context import current_state, open_library, open_schemes
from ...csv_download import csv_response
from ...negotiation import SYNTAXES, Syntax
from ...pagination import Page
from .document_lists import blueprint, show_list

_IN_LIST = 50


@slots.NAVIGATION.add(order=20)
def _link() -> slots.Link | None:
    if not current_state().datasets(CATALOGUE):
        return None
    about = _("Find the documents that have a class as their main or secondary subject.")
    return slots.Link(_("Catalogues"), url_for("catalogue.catalogues"), about)


def _alternates(uri: str) -> dict[Syntax, str]:
    return {
        syntax: url_for("catalogue.description", extension=syntax.extension, uri=uri, lang=None)
        for syntax in SYNTAXES.values()
    }


@blueprint.get("/catalogues")
def catalogues() -> str:
    """Show the list of catalogues."""
    return render_template("catalogue/all.html", catalogues=list_catalogues(current_state()))


@blueprint.get("/catalogues/<id>")
def catalogue(id: str) -> str:
    """Show a catalogue with a page of its documents."""
    found = Catalogue(current_state(), id)
    own = set(found.readers.values())
    return render_template(
        "catalogue/catalogue.html",
        catalogue=found,
        schemes=[s for s in open_schemes() if own & set(find_readers(s.state, s.dataset))],
        panels=slots.CATALOGUE_PANELS(found),
        documents=show_list(links.list_all_documents(found)),
    )


@slots.CATALOGUE_PANELS.add(order=90)
def _description_form(found: Catalogue) -> str | None:
    if not current_editor():
        return None
    description = read_description(found.state, found.id)
    return render_template("catalogue/describe.html", catalogue=found, description=description)


@blueprint.post("/catalogues/<id>")
@editor_required
def describe(id: str) -> ResponseReturnValue:
    """Save a catalogue's title and link pattern."""
    given = request.form
    open_library().describe_catalogue(id, title=given.get("title"), link=given.get("link"))
    return redirect(url_for(".catalogue", id=id), 303)


@blueprint.get("/unread/<id>")
def unread(id: str) -> str | Response:
    """Show the classmarks that could not be read, or with `?format=csv` send them as CSV.

    `?mended=1` adds those that were repaired.
    """
    found, repaired = Catalogue(current_state(), id), request.args.get("mended") == "1"
    if request.args.get("format") == "csv":
        return csv_response(make_fault_rows(found, repaired), f"{id}-unread")
    page = Page.from_request(_IN_LIST, found.count_faults(repaired))
    faults = found.faults(repaired, page.offset, page.limit)
    return render_template(
        "catalogue/unread.html", catalogue=found, repaired=repaired, faults=faults, page=page
    )


@blueprint.get("/catalogues/<id>/<slug>")
def document(id: str, slug: str) -> str:
    """Show a document with its subjects and classmarks."""
    found, schemes = Catalogue(current_state(), id), open_schemes()
    record = found.get(unslug(slug))
    return render_template(
        "catalogue/document.html",
        record=record,
        catalogue=found,
        classmarks=[
            (given, links.find_cited_classes(schemes, given.reader, given.classmark))
            for given in record.classmarks.assigned
        ],
        panels=slots.DOCUMENT_PANELS(record),
        alternates=_alternates(record.uri),
    )


@blueprint.get("/classmarks/<code>/<slug>")
def classmark(code: str, slug: str) -> ResponseReturnValue:
    """Show the documents that have exactly this classmark."""
    state, code, normal = current_state(), unslug(code), unslug(slug)
    filed = links.find_classmark(state, code, normal)
    if not filed:
        raise NotFoundError(_("No document has the classmark %(number)s", number=normal))
    if code == UDC.code and ";" not in normal:  # A single number has a fuller page.
        return redirect(url_for("udc.number", slug=as_slug(normal)), 303)
    _catalogue, mark = filed[0]
    uri = mark.reader.address(state.addresses, normal).value
    return render_template(
        "catalogue/classmark.html",
        mark=mark,
        cited=links.find_cited_classes(open_schemes(), mark.reader, mark.read()),
        documents=show_list(links.list_documents_with_classmark(state, code, normal)),
        uri=uri,
        alternates=_alternates(uri),
    )


@blueprint.get("/subjects/<slug>")
def subject(slug: str) -> str:
    """Show the documents that have a subject heading."""
    state = current_state()
    uri = state.addresses.mint("subject", as_slug(slug))
    heading = links.get_subject_heading(state, uri)
    return render_template(
        "catalogue/subject.html",
        heading=heading,
        documents=show_list(links.list_documents_with_subject(state, uri)),
        uri=uri.value,
        alternates=_alternates(uri.value),
    )
