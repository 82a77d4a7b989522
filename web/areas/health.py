"""The routes that monitoring and a load balancer poll."""

from flask import Blueprint, current_app
from flask.blueprints import BlueprintSetupState

from kos.errors import DamagedError, UnavailableError
from kos.readiness import Readiness

from ..access import check_accounts
from ..context import current_state
from ..errors import message_of

blueprint = Blueprint("health", __name__)


@blueprint.record_once
def _set_up(setup: BlueprintSetupState) -> None:
    setup.app.config.setdefault("READINESS", Readiness())


@blueprint.get("/ready")
def ready() -> dict[str, str]:
    """Answer 200 once no page has to wait for an index to be built, and 503 until then."""
    readiness: Readiness = current_app.config["READINESS"]
    if not readiness.prepare(current_state()):
        raise UnavailableError("The indexes are being built")
    return {"status": "ready"}


@blueprint.get("/health")
def health() -> dict[str, object]:
    """Answer 200 while the data can be read, and say "degraded" if no editor can log in."""
    datasets = len(current_state().datasets())
    try:
        check_accounts()
    except DamagedError as error:
        problems = {"accounts": message_of(error)}
        return {"status": "degraded", "datasets": datasets, "problems": problems}
    return {"status": "ok", "datasets": datasets}
