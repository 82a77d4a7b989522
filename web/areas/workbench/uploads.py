"""Pages for uploading files, and for following a background job."""

from dataclasses import asdict, replace
from typing import Any

from flask import jsonify, render_template, request
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from kos.errors import KosError
from kos.formats.source import clean
from kos.formats.tables.headers import names_by_role
from kos.notation import NAMES, get_system
from kos.schemes.load.read_files import check_language
from kos.store.uris import check_id
from kos.views.view import list_views

from ...access import editor_required
from ...context import current_state, open_folder, open_scheme, open_schemes
from ...errors import hide_server_paths, message_of, status_of
from .context import UPLOAD, blueprint, open_jobs, start_job, wants_json


@blueprint.route("/load/<any(scheme, catalogue):kind>", methods=["GET", "POST"])
@blueprint.route("/load/mappings", methods=["GET", "POST"], defaults={"kind": "mappings"})
@editor_required
def load(kind: str) -> ResponseReturnValue:
    """Show the upload form for a scheme, a catalogue or mappings, or start loading its files."""
    fault, status = None, 200
    if request.method == "POST":
        try:
            return _start(kind)
        except KosError as error:
            if wants_json():
                raise
            fault, status = message_of(error), status_of(error)
    page = render_template(
        "workbench/load.html",
        kind=kind,
        given=request.values,
        fault=fault,
        taken=[
            d.id for d in current_state().datasets(kind) if kind != "scheme" or not d.derived_from
        ],
        schemes=open_schemes(),
        systems=NAMES,
        most=UPLOAD.value,
    )
    return page, status


def _start(kind: str) -> ResponseReturnValue:
    given = {name: clean(value) or None for name, value in request.form.items()}
    id = check_id(given.get("id") or "")
    files = [(clean(f.filename), f.stream) for f in request.files.getlist("files") if f.filename]
    if not files and kind != "mappings":  # The new edition may state those itself.
        raise KosError(_("Choose at least one file"))
    old = current_state().find(kind, id)
    if kind == "scheme" and old and old.derived_from:
        raise KosError(_("%(id)s is the ID of a view. Choose another ID for the scheme", id=id))
    options: dict[str, Any]
    if kind == "catalogue":
        options = {"scheme": given.get("scheme"), "append": "append" in given}
    elif kind == "mappings":
        options = {end: open_scheme(given.get(end) or "").id for end in ("old", "new")}
        if options["old"] == options["new"]:
            raise KosError(_("Choose two different schemes"))
    else:
        notation = given.get("notation")
        options = {
            "title": given.get("title"),
            "lang": check_language(given.get("language")),
            "notation": notation and get_system(notation).name,
            "private": "private" in given,
        }
        options["properties"] = _read_pairs("properties", _("Give each property as ROLE=IRI"))
    options["columns"] = _read_pairs(
        "columns", _("Give each column as ROLE=HEADER, such as caption=Title")
    )
    options["encoding"] = given.get("encoding")
    titles = {
        "scheme": _("Load the scheme %(id)s", id=id),
        "catalogue": _("Load the catalogue %(id)s", id=id),
        "mappings": _("Load the mappings %(id)s", id=id),
    }
    return start_job(titles[kind], kind, id, options, files)


def _read_pairs(field: str, fault: str) -> dict[str, str]:
    """Return the ROLE=NAME lines of a field as a dictionary, or raise with `fault`."""
    lines = [clean(line) for line in request.form.get(field, "").splitlines() if line.strip()]
    if not all("=" in line for line in lines):
        raise KosError(fault)
    return names_by_role(lines)


@blueprint.get("/jobs/<id>")
@editor_required
def job(id: str) -> ResponseReturnValue:
    """Show the progress or the result of a job."""
    found = open_jobs().get(id)
    found = replace(found, error=hide_server_paths(found.error))
    if wants_json():
        return jsonify({key: value for key, value in asdict(found).items() if key != "process"})
    # The state of this request may be from just before the job ended.
    name = f"{found.task}/{found.subject}"
    stale = [view for view in list_views(open_folder().current()) if name in view.changes()]
    return render_template("workbench/job.html", job=found, stale=stale)
