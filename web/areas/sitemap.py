"""Tell crawlers about the page of every scheme and class."""

from collections.abc import Iterable
from itertools import islice
from urllib.parse import quote

from flask import Blueprint, Response, request, url_for
from markupsafe import Markup

from kos.errors import NotFoundError

from ..context import open_scheme, open_schemes

blueprint = Blueprint("sitemap", __name__)

_CLASSES_PER_FILE = 10_000
_ITEM = Markup("<{0}><loc>{1}</loc><lastmod>{2}</lastmod></{0}>\n")
_FILE = Markup(
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<{0} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n{1}</{0}>\n'
)


def _xml(root: str, tag: str, items: Iterable[tuple[str, str]]) -> Response:
    listed = Markup().join(_ITEM.format(tag, url, modified) for url, modified in items)
    return Response(_FILE.format(root, listed), mimetype="application/xml")


@blueprint.get("/sitemap.xml")
def index() -> Response:
    """Send the index of all sitemap files."""
    parts = (
        (url_for(".part", id=s.id, number=n, lang=None, _external=True), s.dataset.modified)
        for s in open_schemes()
        for n, _ in enumerate(range(0, s.size, _CLASSES_PER_FILE))
    )
    return _xml("sitemapindex", "sitemap", parts)


# At the root, because a sitemap may list only what lies in its own folder or below.
@blueprint.get("/sitemap-<int:number>-<id>.xml")
def part(id: str, number: int) -> Response:
    """Send one sitemap file of a scheme."""
    scheme, first = open_scheme(id), number * _CLASSES_PER_FILE
    if first >= scheme.size:
        raise NotFoundError(f"The sitemap of {id} has no part {number}")
    scheme_page = url_for("browse.scheme", id=id, lang=None, _external=True)
    urls = [
        f"{scheme_page}/{quote(h.slug)}" for h in islice(scheme.classes(first), _CLASSES_PER_FILE)
    ]
    listed = urls if number else [scheme_page, *urls]
    return _xml("urlset", "url", ((url, scheme.dataset.modified) for url in listed))


@blueprint.get("/robots.txt")
def robots() -> Response:
    """Send robots.txt, which keeps crawlers away from the endless addresses."""
    endless = (f"Disallow: {request.script_root}/{path}" for path in ("search", "sparql?", "tree/"))
    sitemap = url_for(".index", lang=None, _external=True)
    return Response(
        "\n".join(["User-agent: *", *endless, f"Sitemap: {sitemap}\n"]), mimetype="text/plain"
    )
