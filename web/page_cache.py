"""Render a page once for all visitors, and reuse it until the data changes."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec

from flask import Response, make_response, request, session
from flask.typing import ResponseReturnValue
from flask_babel import get_locale

from kos.store.derived.cache import Cache

from .access import current_editor, has_editors
from .context import current_state
from .languages import label_language
from .site import current_site

P = ParamSpec("P")

_PAGES = 1000


def cached_page(view: Callable[P, ResponseReturnValue]) -> Callable[P, ResponseReturnValue]:
    """Decorate a view whose page depends only on the graphs, its URL and the reader's languages."""
    pages: Cache[tuple[bytes, str, list[tuple[str, str]]]] = Cache(_PAGES)

    @wraps(view)
    def answer(*args: P.args, **kwargs: P.kwargs) -> ResponseReturnValue:
        lang = label_language()
        # Other parameters can ask for a page of any size, and a session may hold a message.
        is_plain = request.query_string == (f"lang={lang}".encode() if lang else b"")
        if not is_plain or session or current_editor():
            return view(*args, **kwargs)

        def render() -> tuple[bytes, str, list[tuple[str, str]]]:
            response = make_response(view(*args, **kwargs))
            response.add_etag()
            return response.get_data(), response.status, list(response.headers)

        asked = (request.path, lang, get_locale(), has_editors(), current_site())
        return Response(*pages.get(current_state().datasets(), render, *asked))

    return answer
