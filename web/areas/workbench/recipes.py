"""The form that makes or changes a recipe, and the upload and download of recipe files."""

import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from flask import Response, render_template, request
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from kos.classmarks.assigned import CATALOGUE
from kos.errors import KosError
from kos.formats.prose.cue_words import OwnWords, read_words
from kos.formats.source import Source, clean
from kos.formats.tables.frame_file import read_frame
from kos.progress import Report
from kos.schemes.scheme import KIND, Scheme
from kos.store.uris import check_id
from kos.views.derive import read_mappings
from kos.views.frame import Frame
from kos.views.recipe import Recipe
from kos.views.recipe_file import RecipeFile, read_recipe
from kos.views.translation import Translation
from kos.views.view import View, is_view

from ...access import editor_required
from ...context import current_state, open_scheme, open_schemes
from ...errors import message_of, status_of
from .context import blueprint, open_rulebook, open_view, start_job, wants_json


@blueprint.route("/derive", methods=["GET", "POST"])
@blueprint.route("/views/<id>/recipe", methods=["GET", "POST"])
@editor_required
def recipe(id: str | None = None) -> ResponseReturnValue:
    """Show the recipe form for a new or an existing view, or derive the view from it."""
    view = open_view(id) if id else None
    given: Mapping[str, Any] = _form_values(view.recipe) if view else request.args
    rulebook, fault, status = open_rulebook(), None, 200
    without = view.recipe.without_rules if view else ()
    # A rule that the recipe leaves out is offered in any case, so that it can be taken back.
    choices = rulebook.choices()
    offered = [rule for rule in rulebook.rules() if rule in choices or rule.name in without]
    if request.method == "POST":
        given, without = request.form, tuple(request.form.getlist("without_rules"))
        try:
            return _start(RecipeFile(id or _read_new_id(), _read_form(view)))
        except KosError as error:
            if wants_json():
                raise
            fault, status = message_of(error), status_of(error)
    schemes = open_schemes()
    page = render_template(
        "workbench/recipe.html" if view else "workbench/derive.html",
        scheme=view,
        given=given,
        fault=fault,
        schemes=[scheme for scheme in schemes if scheme.id != id],
        languages=sorted({tag for scheme in schemes for tag in scheme.languages}),
        catalogues=[dataset.id for dataset in current_state().datasets(CATALOGUE)],
        rules=offered,
        without=without,
    )
    return page, status


def _form_values(recipe: Recipe) -> dict[str, Any]:
    """Return a recipe as the values of the form's fields."""
    fields = {name: value for name, value in vars(recipe).items() if value}
    choices = ("numbers", "frame_scheme", "depth", "length", "all_classes")
    frames = (name for name in choices if name in fields)
    return fields | {
        "frame": next(frames, "usage"),
        "measure": "size" if recipe.size else "min_documents",
        "amount": recipe.size or recipe.min_documents or "",
        **{name: "\n".join(fields.get(name, ())) for name in ("numbers", "expand", "contract")},
    }


def _read_text(name: str) -> str | None:
    return clean(request.form.get(name, "")) or None


def _read_count(name: str, fault: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", text := _read_text(name) or ""):
        raise KosError(fault)
    return int(text)


def _read_lines(name: str) -> tuple[str, ...]:
    return tuple(filter(None, map(clean, re.split(r"\n|, ", request.form.get(name, "")))))


def _read_new_id() -> str:
    id = check_id(_read_text("id") or "")
    if current_state().find(KIND, id):
        raise KosError(_("The ID %(id)s is taken. Choose another", id=id))
    return id


@contextmanager
def _save_uploads(field: str) -> Iterator[list[Source]]:
    """Save the files of a form field in a temporary folder, and yield them."""
    with tempfile.TemporaryDirectory(prefix="kos-") as scratch:
        files = [file for file in request.files.getlist(field) if file.filename]
        sources = [Source(Path(scratch, str(n)), f.filename) for n, f in enumerate(files)]
        for file, source in zip(files, sources, strict=True):
            file.save(source.path)
        yield sources


def _read_numbers(full: Scheme) -> tuple[str, ...]:
    with _save_uploads("frame_file") as files:
        if files:
            numbers = tuple(read_frame(files[0], full.system.name, full.read_captions_by_number()))
        else:
            numbers = _read_lines("numbers")
    if not numbers:
        raise KosError(_("List the numbers to keep, or choose a file of them"))
    return numbers


def _read_cue_words(view: View | None) -> OwnWords:
    with _save_uploads("words") as files:
        if files:
            return read_words(files[0])
    return view.recipe.words if view and "forget_words" not in request.form else {}


def _read_form(view: View | None) -> Recipe:
    full, frame, usage = (
        open_scheme(_read_text("source") or ""),
        _read_text("frame"),
        _read_text("usage"),
    )
    amount = (
        _read_count("amount", _("Enter the number of documents or classes as a whole number"))
        if usage
        else None
    )
    with _save_uploads("mappings") as files:
        mappings = read_mappings(full, view.id if view else _read_new_id(), files, Report())
    existing = view.recipe.mappings if view and "forget_mappings" not in request.form else ()
    return Recipe(
        source=full.id,
        title=_read_text("title"),
        numbers=_read_numbers(full) if frame == "numbers" else None,
        frame_scheme=_read_text("frame_scheme") if frame == "frame_scheme" else None,
        depth=_read_count("depth", _("Enter the number of levels to keep as a whole number"))
        if frame == "depth"
        else None,
        length=_read_count(
            "length", _("Enter the greatest length of a class number as a whole number")
        )
        if frame == "length"
        else None,
        all_classes=frame == "all_classes",
        all_index_terms="all_index_terms" in request.form,
        words=_read_cue_words(view),
        expand=_read_lines("expand"),
        contract=_read_lines("contract"),
        usage=usage,
        min_documents=None if _read_text("measure") == "size" else amount,
        size=amount if _read_text("measure") == "size" else None,
        translate=_read_text("translate"),
        translation=_read_text("translation"),
        source_language=_read_text("source_language"),
        without_rules=tuple(request.form.getlist("without_rules")),
        mappings=mappings or existing,
    )


def _start(given: RecipeFile) -> ResponseReturnValue:
    """Start deriving a view, after refusing what is plainly wrong while the form is still open."""
    state, recipe = current_state(), given.recipe
    if state.find(KIND, given.id) and not is_view(state, given.id):
        raise KosError(_("The ID %(id)s is taken. Choose another", id=given.id))
    full = open_scheme(recipe.source)
    Translation.of(full, recipe)
    open_rulebook().in_force(recipe.without_rules)
    Frame().adjust(full, recipe.expand, recipe.contract)
    title = _("Derive %(id)s from %(source)s", id=given.id, source=full.id)
    options = {"recipe": str(given), "draft": "draft" in request.form}
    return start_job(title, "derive", given.id, options)


@blueprint.post("/apply")
@editor_required
def apply() -> ResponseReturnValue:
    """Start deriving the view that an uploaded recipe file describes."""
    with _save_uploads("recipe") as files:
        if not files:
            raise KosError(_("Choose a recipe file"))
        given = read_recipe(files[0])
    return _start(replace(given, id=check_id(_read_text("id") or given.id)))


@blueprint.post("/views/<id>/derive")
@editor_required
def derive_again(id: str) -> ResponseReturnValue:
    """Start deriving a view again by its stored recipe."""
    return start_job(_("Derive %(id)s again", id=open_view(id).id), "again", id, {})


@blueprint.get("/views/<id>/recipe.toml")
@editor_required
def recipe_file(id: str) -> Response:
    """Send a view's recipe and amendments as TOML."""
    response = Response(str(open_view(id).recipe_file), mimetype="application/toml")
    response.headers.set("Content-Disposition", "attachment", filename=f"{id}.toml")
    return response
