"""The route that a load balancer or a start-up script polls."""

from flask import Blueprint

from kos.errors import DamagedError

from ..access import check_accounts
from ..context import current_state
from ..errors import message_of

blueprint = Blueprint("health", __name__)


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
