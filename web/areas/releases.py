"""The page of a scheme's releases and their changes, and the panel on a dropped class."""

from collections import Counter
from collections.abc import Iterator, Sequence

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _
from flask_babel import lazy_gettext as _l

from kos.errors import NotFoundError
from kos.releases.changes import ChangeKind, ReleaseChange, list_changes
from kos.schemes.entry import Entry
from kos.schemes.exports import FORMATS
from kos.schemes.scheme import Scheme
from kos.schemes.versions import list_versions

from .. import slots
from ..context import open_scheme
from ..csv_download import csv_response
from ..pagination import Page

blueprint = Blueprint("releases", __name__)

_KINDS = {
    ChangeKind.REUSED: _l("Number reused"),
    ChangeKind.DROPPED: _l("Dropped"),
    ChangeKind.RESTORED: _l("Restored"),
    ChangeKind.ADDED: _l("Added"),
    ChangeKind.CHANGED: _l("Changed"),
}


@slots.SCHEME_LINKS.add(order=70)
def _link(scheme: Scheme) -> slots.Link | None:
    if scheme.version:
        return slots.Link(_("Releases"), url_for("releases.page", id=scheme.id))
    return None


@slots.CLASS_PANELS.add(order=1)
def _class_panel(entry: Entry) -> str | None:
    """Tell when a class was dropped, and warn on both classes where a number was reused."""
    scheme, heading = entry.scheme, entry.heading
    if not scheme.version:
        return None
    former = []
    for other in scheme.by_notation(heading.notation) if heading.notation else ():
        if scheme.properties(other).link("kos:numberReusedBy") == heading.uri:
            former.append(other)
    dropped_in = entry.properties.text("kos:droppedIn")
    if not dropped_in and not former:
        return None
    return render_template(
        "releases/class_panel.html",
        scheme=scheme,
        dropped_in=dropped_in,
        reusing=scheme.by_uris(entry.properties.links("kos:numberReusedBy")),
        former=former,
    )


@blueprint.get("/releases/<id>")
def page(id: str) -> ResponseReturnValue:
    """Show all releases of a scheme, and what the one that `id` names has changed."""
    scheme = open_scheme(id)
    if not scheme.version:
        raise NotFoundError(_("The scheme %(id)s has no releases", id=id))
    changes = list_changes(scheme)
    if request.args.get("format") == "csv":
        return csv_response(_make_sheet(changes), f"{scheme.version.id}-changes")
    chosen = [change for change in changes if request.args.get("change") in (None, change.kind)]
    paging = Page.from_request(100, len(chosen))
    return render_template(
        "releases/page.html",
        scheme=scheme,
        versions=list_versions(scheme.state, scheme.version.scheme_id),
        formats=FORMATS.values(),
        kinds=_KINDS,
        counts=Counter(change.kind for change in changes),
        changes=chosen[paging.offset : paging.end],
        page=paging,
    )


def _make_sheet(changes: list[ReleaseChange]) -> Iterator[Sequence[object]]:
    yield "change", "notation", "caption", "uri", "replaced_by", "number_reused_by"
    for change in changes:
        heading, successors = change.heading, "; ".join(map(str, change.replaced_by))
        reusing = str(change.number_reused_by or "")
        yield change.kind.value, heading.notation, heading.caption, heading.uri, successors, reusing
