"""The sets of mappings: their pages and downloads, the panel on a class, and an editor's forms."""

import io
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _
from flask_babel import lazy_gettext

from kos.errors import KosError
from kos.formats.mapping_records import ClassName, Status
from kos.mappings.export import FORMATS, export_mappings
from kos.mappings.mapping_set import KIND, MappingSet, list_mapping_sets, mint_mapping_uri
from kos.mappings.model import ClassMapping
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.schemes.scheme import KIND as SCHEME
from kos.schemes.scheme import Scheme
from kos.store.derived.cache import Cache

from .. import slots
from ..access import current_editor, editor_required
from ..context import current_state, open_scheme, open_schemes
from ..links import this_url
from ..negotiation import N_TRIPLES, TURTLE, negotiate
from ..pagination import Page
from .workbench.context import open_library_briefly, start_job

blueprint = Blueprint("mappings", __name__, url_prefix="/mappings")

_LINES = 100
#: A class's page shows this many mappings of each set, and links to the rest.
_IN_PANEL = 50
_FILES: Cache[bytes] = Cache(8)
_LABELS = {
    "exactMatch": lazy_gettext("The same"),
    "closeMatch": lazy_gettext("Nearly the same"),
    "broadMatch": lazy_gettext("Broader"),
    "narrowMatch": lazy_gettext("Narrower"),
    "relatedMatch": lazy_gettext("Overlapping"),
    "confirmed": lazy_gettext("Confirmed"),
    "proposed": lazy_gettext("Proposed"),
    "rejected": lazy_gettext("Rejected"),
}


class _Side(NamedTuple):
    """One scheme of a set, which is None once it is removed, with the classes that are shown."""

    id: str
    scheme: Scheme | None
    headings: dict[str, Heading]


def _open_side(id: str, ends: Iterable[ClassName]) -> _Side:
    if not current_state().find(SCHEME, id):
        return _Side(id, None, {})
    scheme = open_scheme(id)
    return _Side(id, scheme, {h.uri: h for h in scheme.by_uris(end.uri for end in ends)})


@slots.DATA_LINKS.add(order=80)
def _link() -> slots.Link | None:
    if not (current_state().datasets(KIND) or current_editor()):
        return None
    about = _("See which classes of one edition or scheme correspond to those of another.")
    return slots.Link(_("Mappings"), url_for("mappings.home"), about)


@slots.CLASS_PANELS.add(order=10)
def _class_panel(entry: Entry) -> str | None:
    uri, groups = entry.heading.uri, []
    for stored in list_mapping_sets(entry.scheme.state, entry.scheme.id):
        is_old = stored.old_id == entry.scheme.id
        found = stored.list_from(uri) if is_old else map(ClassMapping.invert, stored.list_to(uri))
        held = [mapping for mapping in found if mapping.status is not Status.REJECTED]
        if shown := held[:_IN_PANEL]:
            other = stored.new_id if is_old else stored.old_id
            side = _open_side(other, (mapping.target for mapping in shown))
            groups.append((stored, is_old, side, shown, len(held)))
    if not groups:
        return None
    return render_template("mappings/panel.html", entry=entry, groups=groups, labels=_LABELS)


@blueprint.get("")
def home() -> str:
    """List the sets of mappings. Editors also get the form that proposes one."""
    sets = [stored.as_json() for stored in list_mapping_sets(current_state())]
    return render_template("mappings/home.html", sets=sets, schemes=open_schemes())


@blueprint.post("")
@editor_required
def propose() -> ResponseReturnValue:
    """Start proposing mappings between the two schemes that the form names."""
    id, old, new = (request.form.get(name, "").strip() for name in ("id", "old", "new"))
    id = id or f"{old}-{new}"[:64]
    order = {"old": old, "new": new, "propose": True}
    return start_job(_("Propose the mappings %(id)s", id=id), "mappings", id, order)


@blueprint.get("/<id>")
def page(id: str) -> ResponseReturnValue:
    """Show the mappings of a set, or lead a client that wants RDF to its graph."""
    stored = MappingSet(current_state(), id)
    syntaxes = {syntax.media_type: syntax for syntax in (TURTLE, N_TRIPLES)}
    if syntax := syntaxes.get(negotiate(["text/html", *syntaxes])):
        dump = url_for("datasets.dump", kind=KIND, id=id, extension=syntax.extension, lang=None)
        return redirect(dump, 303)
    number, status = request.args.get("number", "").strip(), request.args.get("status")
    found = [m for m in stored.mappings if any(str(end).startswith(number) for end in m.pair)]
    counts = Counter(mapping.status.value for mapping in found)
    found = [mapping for mapping in found if status in (None, "", mapping.status)]
    part = Page.from_request(_LINES, len(found))
    shown = found[part.offset : part.end]
    return render_template(
        "mappings/set.html",
        stored=stored,
        rows=[(_make_anchor(mapping), mapping) for mapping in shown],
        old=_open_side(stored.old_id, (mapping.source for mapping in shown)),
        new=_open_side(stored.new_id, (mapping.target for mapping in shown)),
        counts=counts,
        statuses=[status.value for status in Status],
        labels=_LABELS,
        formats=FORMATS,
        page=part,
    )


@blueprint.post("/<id>")
@editor_required
def decide(id: str) -> ResponseReturnValue:
    """Carry out what an editor has decided in one of the forms of a set's page."""
    stored = MappingSet(current_state(), id)
    try:
        count = _save_decision(stored)
        flash(_("Saved. Mappings changed: %(count)s.", count=count), "success")
    except KosError as error:
        flash(str(error), "error")
    return redirect(this_url(), 303)


def _save_decision(stored: MappingSet) -> int:
    """Add, confirm or reject mappings as the form asks, and return how many that changed."""
    form, mappings = request.form, open_library_briefly().mappings
    action, min_score = form.get("action"), form.get("min_score", type=float)
    if action == "add":
        pair = form.get("old", "").strip(), form.get("new", "").strip()
        return mappings.confirm(stored.id, [pair])
    if action == "confirm-all":
        if min_score is None or not 0 <= min_score <= 1:
            raise KosError(_("Give a score from 0 to 1."))
        return mappings.confirm(stored.id, min_score=min_score)
    ticked = set(form.getlist("mapping"))
    pairs: list[tuple[str, str | None]] = [
        (mapping.source.uri or mapping.source.notation, mapping.target.uri or str(mapping.target))
        for mapping in stored.mappings
        if _make_anchor(mapping) in ticked
    ]
    if pairs and action == "confirm":
        return mappings.confirm(stored.id, pairs)
    if pairs and action == "reject":
        return mappings.reject(stored.id, pairs)
    raise KosError(_("Tick the mappings, then choose to confirm or to reject them."))


def _make_anchor(mapping: ClassMapping) -> str:
    """Return the fragment of a mapping's URI, which names its row on the page."""
    return mint_mapping_uri("", mapping).removeprefix("#")


@blueprint.get(f"/<id>/download/<any({', '.join(FORMATS)}):format>")
def download(id: str, format: str) -> Response:
    """Send a set in one of the formats of `kos mappings export`."""
    state = current_state()
    stored = MappingSet(state, id)

    def write() -> bytes:
        file = io.BytesIO()
        export_mappings(stored, format, file)
        return file.getvalue()

    schemes = filter(None, (state.find(SCHEME, name) for name in (stored.old_id, stored.new_id)))
    content = _FILES.get([stored.dataset, *schemes], write, format)
    response = Response(content, mimetype=FORMATS[format].media_type)
    name = f"{id}.{FORMATS[format].extension}"
    response.headers.set("Content-Disposition", "attachment", filename=name)
    return response
