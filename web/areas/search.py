"""Routes for the search box: its suggestions and its page of results."""

from dataclasses import dataclass

from flask import Blueprint, render_template, request

from kos.formats.scheme_records import Text
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.schemes.search.by_words import ClassHit, search
from kos.schemes.search.excerpts import find_excerpt

from ..context import open_scheme, open_schemes
from ..pagination import Page

blueprint = Blueprint("search", __name__)

_SUGGESTIONS = 8
_OF_EACH_SCHEME = 5
_OF_ONE_SCHEME = 25


@dataclass(frozen=True)
class ResultLine:
    """A search hit with the classes above it and the text that matched."""

    hit: ClassHit
    trail: list[Heading]
    excerpt: Text | None

    @staticmethod
    def of(scheme: Scheme, hit: ClassHit, text: str) -> "ResultLine":
        """Return the line for a hit in a search for `text`."""
        return ResultLine(hit, scheme.trail(hit.heading), find_excerpt(scheme, hit, text))


def _read_search() -> tuple[Scheme | None, list[Scheme], str]:
    """Return the scheme that the request names if any, the schemes to search, and the text."""
    scheme = open_scheme(named) if (named := request.args.get("scheme")) else None
    return scheme, [scheme] if scheme else open_schemes(), request.args.get("q", "").strip()


@blueprint.get("/search")
def page() -> str:
    """Show the classes that match a search, in one scheme or in all."""
    chosen, schemes, text = _read_search()
    asked = Page.from_request(_OF_ONE_SCHEME) if chosen else Page(0, _OF_EACH_SCHEME)
    results = []
    for scheme in schemes:
        hits, page = asked.trim(search(scheme, text, asked.limit + 1, asked.offset))
        if hits:
            results.append((scheme, [ResultLine.of(scheme, hit, text) for hit in hits], page))
    return render_template(
        "search/page.html", scheme=chosen, schemes=schemes, searched=text, results=results
    )


@blueprint.get("/search/suggestions")
def suggestions() -> str:
    """Return the search box's options as list items. Schemes take turns, best hits first."""
    _, schemes, text = _read_search()
    ranked = [
        (hit.match == "nearest", rank, scheme, hit)
        for scheme in schemes
        for rank, hit in enumerate(search(scheme, text, _SUGGESTIONS))
    ]
    best = sorted(ranked, key=lambda found: found[:2])[:_SUGGESTIONS]
    lines = [(scheme, ResultLine.of(scheme, hit, text)) for _, _, scheme, hit in best]
    return render_template("search/suggestions.html", lines=lines, several=len(schemes) > 1)
