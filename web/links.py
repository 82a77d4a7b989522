"""Make the URLs of pages. All begin at the root of the site, and keep the label language."""

from collections.abc import Callable
from typing import Any
from urllib.parse import quote, urlencode

from flask import Flask, has_request_context, request, url_for

from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.store.uris import unslug

from .languages import label_language

#: The characters that need no escape in the path of a URL.
IN_PATHS = "/:@!$&'()*+,;="


def class_urls(scheme: Scheme, endpoint: str = "browse.entry") -> Callable[[Heading], str]:
    """Return a quick `class_url` for a long list, where routing would be most of the cost."""
    before, _, after = url_for(endpoint, id=scheme.id, slug="~~").partition("~~")
    return lambda h: f"{before}{h.slug if h.slug.isascii() else quote(h.slug)}{after}"


def class_url(scheme: Scheme, heading: Heading) -> str:
    """Return the URL of a class's page."""
    return url_for("browse.entry", id=scheme.id, slug=heading.slug)


def get_heading(scheme: Scheme, slug: str) -> Heading:
    """Return the class that the last segment of a URL names. Its number, as typed, will do."""
    return scheme.by_slug(slug) or scheme.get(unslug(slug))


def scheme_url(scheme: Scheme) -> str:
    """Return the URL of a scheme's page."""
    return url_for("browse.scheme", id=scheme.id)


def this_url(**changes: object) -> str:
    """Return the request's own URL with some parameters changed. None removes one."""
    unchanged = [
        (key, value) for key, value in request.args.items(multi=True) if key not in changes
    ]
    query = urlencode(unchanged + [(key, str(v)) for key, v in changes.items() if v is not None])
    return quote(request.script_root + request.path, IN_PATHS) + (f"?{query}" if query else "")


def is_web_address(uri: str) -> bool:
    """Return whether a URI from a file is safe as a link, and not `javascript:` or the like."""
    return uri.lower().startswith(("http://", "https://"))


def _keep_language(endpoint: str, values: dict[str, Any]) -> None:
    """Add the label language to a URL, unless the caller passed `lang=None`."""
    if endpoint != "static" and has_request_context() and (lang := label_language()):
        values.setdefault("lang", lang)


def install(app: Flask) -> None:
    """Offer the URL helpers to templates, and keep the label language in every URL."""
    app.url_defaults(_keep_language)
    for function in (class_url, class_urls, scheme_url, this_url):
        app.add_template_global(function)
    app.add_template_test(is_web_address, "web_address")
