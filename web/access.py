"""Tell whether a request comes from an editor, by log-in or token, or from a visitor."""

import os
import secrets
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import ParamSpec

from flask import Flask, Request, Response, current_app, redirect, request, url_for
from flask.sessions import SecureCookieSessionInterface
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _
from flask_login import LoginManager, UserMixin, current_user
from flask_wtf.csrf import CSRFProtect
from werkzeug.datastructures import WWWAuthenticate
from werkzeug.exceptions import Forbidden, Unauthorized

from kos.errors import DamagedError
from kos.store.accounts import Account, Accounts
from kos.store.folder import Folder

from .negotiation import HTML, JSON, preferred_type

P = ParamSpec("P")

csrf = CSRFProtect()


class LoggedInEditor(UserMixin):  # type: ignore[misc]
    """The editor who makes a request, in the form that Flask-Login wants."""

    def __init__(self, account: Account, log_in: str | None = None) -> None:
        """Wrap an account. `log_in` is the ID in the cookie, or None if a token was sent."""
        self.id, self.name, self.by_token = log_in, account.name, log_in is None


def open_accounts() -> Accounts | None:
    """Return the editors' accounts, or None on a node that serves from an outside engine."""
    source = current_app.extensions["kos"]
    return source.editors if isinstance(source, Folder) else None


def has_editors() -> bool:
    """Return whether anyone can log in. Public pages do not fail over damaged accounts."""
    try:
        accounts = open_accounts()
        return bool(accounts and accounts.accounts())
    except DamagedError:
        return False


def check_accounts() -> None:
    """Raise `DamagedError` if the accounts cannot be read."""
    if known := open_accounts():
        known.accounts()


def _has_credentials() -> bool:
    return "HTTP_COOKIE" in request.environ or "HTTP_AUTHORIZATION" in request.environ


def current_editor() -> str | None:
    """Return the name of the editor who makes this request, or None for a visitor."""
    return current_user.name if _has_credentials() and current_user.is_authenticated else None


def editor_required(view: Callable[P, ResponseReturnValue]) -> Callable[P, ResponseReturnValue]:
    """Decorate a view so that only editors can reach it.

    A form needs the field `csrf_token`. Finding it reads the body, so a route that takes uploads
    raises `request.max_content_length` before this, in a `before_request`.
    """

    @wraps(view)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> ResponseReturnValue:
        if not current_editor():
            return _refuse()
        # No browser sends a token unasked, so a request with one cannot be forged.
        if not current_user.by_token:
            csrf.protect()
        return view(*args, **kwargs)

    return guarded


def _refuse() -> ResponseReturnValue:
    check_accounts()
    if not has_editors():
        raise Forbidden(
            _(
                "This service is read-only, because it has no editor accounts. An administrator can"
                " add one with: kos editor add NAME"
            )
        )
    if request.method == "GET" and preferred_type([JSON, HTML]) == HTML:
        return redirect(url_for("account.log_in", next=request.full_path.removesuffix("?")), 303)
    message = _("Log in as an editor, or send an editor's token")
    raise Unauthorized(message, www_authenticate=WWWAuthenticate("bearer"))


def _load_from_session(log_in: str) -> LoggedInEditor | None:
    # While the accounts are damaged, an editor sees what anyone may see.
    with suppress(DamagedError):
        accounts = open_accounts()
        account = accounts.by_log_in(log_in) if accounts else None
        if account:
            return LoggedInEditor(account, log_in)
    return None


def _load_from_token(incoming: Request) -> LoggedInEditor | None:
    token = incoming.authorization and incoming.authorization.token
    with suppress(DamagedError):
        accounts = open_accounts()
        account = accounts.by_token(token) if token and accounts else None
        if account:
            return LoggedInEditor(account)
    return None


class _Sessions(SecureCookieSessionInterface):
    """Sessions whose cookie follows the base URL, which can change while the server runs."""

    def get_cookie_path(self, app: Flask) -> str:
        """Return the path of the base URL."""
        return request.script_root or "/"

    def get_cookie_secure(self, app: Flask) -> bool:
        """Return whether the base URL uses HTTPS."""
        return request.is_secure


def _keep_from_shared_caches(response: Response) -> Response:
    response.vary.update(("Cookie", "Authorization"))
    if _has_credentials():
        response.headers["Cache-Control"] = "private, no-cache"
    return response


def install(app: Flask) -> None:
    """Set up sessions, log-ins and the check against forged forms."""
    app.secret_key = app.secret_key or os.environ.get("KOS_SECRET_KEY") or secrets.token_hex(32)
    app.session_interface = _Sessions()
    app.config.update(
        SESSION_COOKIE_NAME="kos",
        SESSION_COOKIE_SAMESITE="Lax",
        # Only routes that write are checked: /sparql and others take POSTs that change nothing.
        WTF_CSRF_CHECK_DEFAULT=False,
        WTF_CSRF_TIME_LIMIT=None,
    )
    csrf.init_app(app)
    log_ins = LoginManager(app, add_context_processor=False)
    log_ins.session_protection = None
    log_ins.user_loader(_load_from_session)
    log_ins.request_loader(_load_from_token)
    app.add_template_global(current_editor)
    app.after_request(_keep_from_shared_caches)
