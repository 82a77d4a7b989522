"""The library's own name, logo, footer and stylesheet, which settings give to every page."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from flask import Flask, Response, abort, current_app
from markupsafe import Markup

from kos.errors import KosError

#: A link in the footer, written as in Markdown.
_LINK = re.compile(r"\[([^\[\]]+)\]\(((?:https?://|mailto:|/)[^\s()]*)\)")
_IMAGES = {
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".gif": "image/gif",
    ".webp": "image/webp",
}


@dataclass(frozen=True)
class SiteFile:
    """A file of the library's, as it was when the server started."""

    content: bytes
    media_type: str


@dataclass(frozen=True)
class Site:
    """The settings that make the pages a library's own. Each may be empty."""

    name: str
    footer: Markup
    logo: SiteFile | None
    stylesheet: SiteFile | None


def current_site() -> Site:
    """Return the settings of the app that serves this request."""
    site: Site = current_app.extensions["site"]
    return site


def _read_setting(config: Mapping[str, object], name: str) -> str:
    """Return a keyword of `create_app`, or else the environment variable of that name."""
    return str(config.get(name) or os.environ.get(name, "")).strip()


def _read_file(
    config: Mapping[str, object], setting: str, media_types: dict[str, str]
) -> SiteFile | None:
    """Return the file that a setting names, which must have one of these suffixes."""
    named = _read_setting(config, setting)
    if not named:
        return None
    path = Path(named)
    if path.suffix.lower() not in media_types:
        raise KosError(f"{setting} must name a file that ends in {', '.join(media_types)}: {named}")
    try:
        return SiteFile(path.read_bytes(), media_types[path.suffix.lower()])
    except OSError as error:
        raise KosError(f"{setting}: {named} cannot be read ({error.strerror})") from None


def _mark_up_footer(text: str) -> Markup:
    """Return a text as HTML, in which only its links are markup."""
    html, done = Markup(), 0
    for link in _LINK.finditer(text):
        html += text[done : link.start()] + Markup('<a href="{}">{}</a>').format(link[2], link[1])
        done = link.end()
    return html + text[done:]


def _send_file(name: str) -> Response:
    """Send the logo or the stylesheet."""
    file = current_site().logo if name == "logo" else current_site().stylesheet
    if file is None:
        abort(404)
    return Response(file.content, mimetype=file.media_type)


def read_site(config: Mapping[str, object]) -> Site:
    """Return the settings in `config` or the environment. Raises `KosError` for a bad one."""
    return Site(
        name=_read_setting(config, "KOS_SITE_NAME"),
        footer=_mark_up_footer(_read_setting(config, "KOS_SITE_FOOTER")),
        logo=_read_file(config, "KOS_SITE_LOGO", _IMAGES),
        stylesheet=_read_file(config, "KOS_SITE_STYLESHEET", {".css": "text/css"}),
    )


def install(app: Flask) -> None:
    """Read the settings, offer them to templates as `site`, and serve their files."""
    app.extensions["site"] = app.jinja_env.globals["site"] = read_site(app.config)
    app.add_url_rule("/site/<any(logo, stylesheet):name>", "site_file", _send_file)
