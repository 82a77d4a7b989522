"""Pages that show what `kos scheme check` finds."""

from dataclasses import replace

from flask import Blueprint, render_template, url_for
from flask_babel import gettext as _

from kos.errors import NotFoundError
from kos.reports.checks import Findings, all_checks
from kos.schemes.scheme import Scheme

from .. import slots
from ..context import open_scheme, report_workers
from ..pagination import Page

blueprint = Blueprint("checks", __name__)


@slots.SCHEME_LINKS.add(order=80)
def _link(scheme: Scheme) -> slots.Link:
    return slots.Link(_("Checks"), url_for("checks.summary", id=scheme.id))


@blueprint.get("/check/<id>")
def summary(id: str) -> str:
    """Show how many findings each check has for a scheme."""
    scheme = open_scheme(id)
    report_workers().prepare("checks", scheme)
    counts = Findings(scheme).counts()
    passed = [check for check in all_checks().values() if check not in counts]
    return render_template("checks/summary.html", scheme=scheme, counts=counts, passed=passed)


@blueprint.get("/check/<id>/<name>")
def findings(id: str, name: str) -> str:
    """Show the findings of one check."""
    scheme, check = open_scheme(id), all_checks().get(name)
    if check is None:
        raise NotFoundError(_("There is no check %(name)s", name=name))
    report_workers().prepare("checks", scheme)
    found = Findings(scheme)
    page = Page.from_request(100, found.counts().get(check, 0))
    return render_template(
        "checks/findings.html",
        scheme=scheme,
        check=check,
        findings=found.of(replace(check, says=_(check.says)), page.offset, page.limit),
        page=page,
        current_tab=url_for(".summary", id=id),
    )
