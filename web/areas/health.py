"""For a load balancer or a start-up script."""

from flask import Blueprint

from ..context import current_state

blueprint = Blueprint("health", __name__)


@blueprint.get("/health")
def health() -> dict[str, object]:
    return {"status": "ok", "datasets": len(current_state().datasets())}
