"""The page on which an editor checks a draft and releases it."""

from flask import render_template, request
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from kos.errors import KosError
from kos.formats.source import clean
from kos.releases.obstacles import DraftFaults
from kos.releases.release import ReleasePlan, find_released_id

from ...access import editor_required
from ...context import report_workers
from ...errors import message_of, status_of
from .context import blueprint, open_view, start_job, wants_json

_DROPPED_LISTED = 200


@blueprint.route("/views/<id>/release", methods=["GET", "POST"])
@editor_required
def release(id: str) -> ResponseReturnValue:
    """Show what stands in the way of a release and what it would drop, or start the release."""
    view = open_view(id)
    report_workers().prepare("checks", view)
    faults, given, is_posted = DraftFaults.of(view), request.values, request.method == "POST"
    target = clean(given.get("id", find_released_id(view.state, id) or ""))
    plan, fault, status = None, None, 200
    try:
        if target or is_posted:
            plan = ReleasePlan(view, target, clean(given.get("version", "")) or None)
        if plan and is_posted and "force" not in given and _is_blocked(faults, plan):
            raise KosError(_("The draft is not ready. Put it right, or release it all the same"))
        if plan and is_posted:
            options = {"draft": id, "version": plan.version, "force": "force" in given}
            title = _("Release %(draft)s as %(id)s", draft=id, id=target)
            return start_job(title, "release", target, options)
    except KosError as error:
        if wants_json():
            raise
        fault, status = message_of(error), status_of(error) if is_posted else 200
    dropped = plan.succession.dropped if plan and plan.succession else []
    page = render_template(
        "workbench/release.html",
        scheme=view,
        faults=faults,
        plan=plan,
        target=target,
        is_blocked=_is_blocked(faults, plan),
        dropped=[each for each in dropped if not each.dropped_in],
        listed=_DROPPED_LISTED,
        fault=fault,
    )
    return page, status


def _is_blocked(faults: DraftFaults, plan: ReleasePlan | None) -> bool:
    return bool(faults.list_obstacles() or (plan and plan.hides_last))
