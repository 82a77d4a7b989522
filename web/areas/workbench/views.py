"""Pages that list the views and what each has to review, and the workbench's links elsewhere."""

from typing import Any

from flask import jsonify, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from kos.schemes.entry import Entry
from kos.schemes.scheme import Scheme
from kos.views import translation
from kos.views.view import View, is_view, list_views

from ... import slots
from ...access import current_editor, editor_required
from ...context import current_state
from ...languages import label_language
from ...pagination import Page
from . import labels
from .context import blueprint, open_jobs, open_rulebook, open_view, wants_json

_JOBS_LISTED = 8
_REMOVABLE = ("scheme", "catalogue", "mappings")


@slots.NAVIGATION.add(order=50)
def _link() -> slots.Link | None:
    about = _("Load files, derive abridged editions and amend them.")
    return (
        slots.Link(_("Workbench"), url_for("workbench.home"), about) if current_editor() else None
    )


@slots.SCHEME_LINKS.add(order=30)
def _tab(scheme: Scheme) -> slots.Link | None:
    if current_editor() and is_view(scheme.state, scheme.id):
        return slots.Link(_("Review"), url_for("workbench.review", id=scheme.id))
    return None


@slots.SCHEME_PANELS.add(order=10)
def _scheme_panel(scheme: Scheme) -> str | None:
    if not current_editor() or (scheme.version and not scheme.version.is_latest):
        return None
    view = open_view(scheme.id) if is_view(scheme.state, scheme.id) else None
    return render_template("workbench/panel.html", scheme=scheme, view=view)


@slots.CLASS_PANELS.add(order=5)
def _class_panel(entry: Entry) -> str | None:
    if not current_editor():
        return None
    schemes = (entry.scheme, *entry.scheme.views())
    views = [scheme for scheme in schemes if is_view(scheme.state, scheme.id)]
    return (
        render_template("workbench/class_panel.html", entry=entry, views=views) if views else None
    )


@blueprint.app_template_global()
def view_changes(view: View) -> list[str]:
    """Return in words what has changed since a view was derived."""
    return [labels.describe_change(name) for name in view.changes(open_rulebook())]


@blueprint.context_processor
def _words() -> dict[str, Any]:
    return {"labels": labels}


@blueprint.get("/")
@editor_required
def home() -> ResponseReturnValue:
    """Show the views, all that is stored, and the latest jobs."""
    rulebook = open_rulebook()
    views = [
        (view, view.status(rulebook)) for view in list_views(current_state(), label_language())
    ]
    if wants_json():
        return jsonify([status for _, status in views])
    stored = [dataset for kind in _REMOVABLE for dataset in current_state().datasets(kind)]
    jobs = open_jobs().latest()[:_JOBS_LISTED]
    return render_template("workbench/home.html", views=views, stored=stored, jobs=jobs)


@blueprint.get("/views/<id>/amendments")
@editor_required
def amendments(id: str) -> ResponseReturnValue:
    """Show a view's amendments, latest first."""
    view = open_view(id)
    page = Page.from_request(50, len(view.amendments))
    shown = view.amendments[::-1][page.offset : page.end]
    if wants_json():
        return jsonify([amendment.as_json() for amendment in shown]), page.headers
    template = "workbench/amendments.html"
    return render_template(
        template, scheme=view, amendments=shown, suspended=view.find_suspended(), page=page
    )


@blueprint.get("/views/<id>/untranslated")
@editor_required
def untranslated(id: str) -> ResponseReturnValue:
    """Show the texts that a mixed view still lacks in its language."""
    view = open_view(id)
    texts = list(translation.list_untranslated(view))
    page = Page.from_request(100, len(texts))
    shown = texts[page.offset : page.end]
    if wants_json():
        return jsonify([text.as_json() for text in shown]), page.headers
    return render_template("workbench/untranslated.html", scheme=view, texts=shown, page=page)


@blueprint.get("/rules/<path:name>")
@editor_required
def rule(name: str) -> str:
    """Show what an abridgment rule does, and its SPARQL."""
    return render_template("workbench/rule.html", rule=open_rulebook().rule(name))
