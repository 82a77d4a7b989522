"""Routes for logging in and out, for script tokens, and for making a scheme private."""

import re

from flask import (
    Blueprint,
    current_app,
    redirect,
    render_template,
    request,
    session,
    url_for,
)
from flask.blueprints import BlueprintSetupState
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _
from flask_login import current_user, login_user
from werkzeug.exceptions import Forbidden

from kos.errors import KosError
from kos.schemes import visibility
from kos.schemes.scheme import KIND, Scheme
from kos.store.accounts import Accounts
from kos.store.privacy.public_store import name_graph, read_private_ids

from .. import access, slots, throttle
from ..access import current_editor, editor_required
from ..context import open_folder, open_library

blueprint = Blueprint("account", __name__)

#: A path of this site. Browsers take "//host" and "/\host" for another's.
_OWN_PATH = re.compile(r"/(?![/\\])[^\x00-\x1f]*")


@blueprint.record_once
def _set_up(setup: BlueprintSetupState) -> None:
    setup.app.extensions["throttle"] = throttle.Throttle(
        setup.app.config.get("LOGIN_ATTEMPTS_FILE")
    )


@slots.ACCOUNT_LINKS.add()
def _link() -> slots.Link | None:
    if name := current_editor():
        return slots.Link(name, url_for("account.page"))
    return slots.Link(_("Log in"), url_for("account.log_in")) if access.has_editors() else None


@slots.SCHEME_PANELS.add(order=90)
def _access_panel(scheme: Scheme) -> str | None:
    # A draft is shown by releasing it, and an earlier release together with the latest.
    if not current_editor() or scheme.dataset.is_draft or scheme.dataset.kind != KIND:
        return None
    private_graphs = open_folder().list_private_graphs()
    _version, private_sources = private_graphs.get(name_graph(scheme.dataset), ("", []))
    return render_template(
        "account/panel.html",
        private_sources=[id for id in private_sources if id != scheme.id],
        private_inputs=visibility.find_private_inputs(scheme.state, scheme.dataset, private_graphs),
        scheme=scheme,
        marked=scheme.id in read_private_ids(scheme.state),
        public=scheme.state.public.find(KIND, scheme.id),
    )


def _require_accounts() -> Accounts:
    if not (known := access.open_accounts()) or not known.accounts():
        raise Forbidden(
            _(
                "This service is read-only, because it has no editor accounts. An administrator can"
                " add one with: kos editor add NAME"
            )
        )
    return known


@blueprint.route("/login", methods=["GET", "POST"])
def log_in() -> ResponseReturnValue:
    """Show the log-in form, or check it and start a session."""
    editors = _require_accounts()
    name = request.form.get("name", "").strip()[:100]
    if request.method != "POST":
        return render_template("account/log_in.html")
    access.csrf.protect()
    attempts: throttle.Throttle = current_app.extensions["throttle"]
    if not attempts.admit(name, request.remote_addr or ""):
        fault = _("Too many attempts. Try again in a minute.")
        page = render_template("account/log_in.html", name=name, fault=fault)
        return page, 429, {"Retry-After": str(throttle.SECONDS)}
    account = editors.by_password(name, request.form.get("password", ""))
    if not account:
        fault = _("The name or the password is wrong.")
        return render_template("account/log_in.html", name=name, fault=fault), 403
    attempts.forgive(name)
    session.clear()
    login_user(access.LoggedInEditor(account, account.new_log_in()))
    path = request.args.get("next", "")
    return redirect(request.script_root + (path if _OWN_PATH.fullmatch(path) else "/"), 303)


@blueprint.post("/logout")
@editor_required
def log_out() -> ResponseReturnValue:
    """End the editor's session, and make its cookie useless."""
    if not current_user.by_token:
        try:
            _require_accounts().log_out(current_user.name, current_user.id)
        except KosError as error:
            current_app.logger.warning("Only this process knows of a log-out: %s", error)
    session.clear()
    return redirect(url_for("browse.home"), 303)


@blueprint.route("/account", methods=["GET", "POST"])
@editor_required
def page() -> ResponseReturnValue:
    """Show the editor's account, and make or revoke its tokens."""
    editors, name, token = _require_accounts(), current_editor() or "", None
    if request.form.get("tokens") == "new":
        token = open_library().accounts.new_token(name)
    elif request.form.get("tokens") == "revoke":
        open_library().accounts.revoke_tokens(name)
    count = len(editors.accounts()[name].token_digests)
    return render_template("account/page.html", token=token, count=count)


@blueprint.post("/access/<id>")
@editor_required
def set_access(id: str) -> ResponseReturnValue:
    """Make a scheme public or private."""
    if request.form.get("access") == "public":
        open_library().make_public(id)
    else:
        open_library().make_private(id)
    return redirect(url_for("browse.scheme", id=id), 303)
