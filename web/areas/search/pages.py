"""The search box's suggestions and results, and the page that suggests classes for a book."""

from dataclasses import dataclass

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from kos.catalogue.search.base_classes import list_used_schemes
from kos.catalogue.search.results import CLASSES, SearchResults
from kos.catalogue.search.similarity import BookWords
from kos.catalogue.search.suggest import Suggester, read_book
from kos.formats.scheme_records import Text
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.schemes.search.by_words import ClassHit, search
from kos.schemes.search.excerpts import find_excerpt

from ...context import current_state, open_scheme, open_schemes
from ...languages import label_language
from ...pagination import Page, read_whole_number
from ..catalogue.document_lists import read_options, show_list

blueprint = Blueprint("search", __name__)

_SUGGESTIONS = 8
_OF_EACH_SCHEME = 5
_OF_ONE_SCHEME = 25
_FOR_A_BOOK = 5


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


def run_search(text: str) -> SearchResults:
    """Search for a text, within the scheme and list options that the request names."""
    scheme = request.args.get("scheme") or None
    return SearchResults(current_state(), text, scheme, label_language(), read_options())


def open_suggester(scheme: str) -> Suggester:
    """Return what suggests a scheme's classes, at the length that the request asks for."""
    length = read_whole_number("length", 0) or None
    return Suggester(current_state(), scheme, length, label_language())


def _list_choices() -> list[tuple[str, str]]:
    """Return the ID and title of each scheme in which classes can be suggested."""
    return [(each.id, each.title) for each in list_used_schemes(current_state(), label_language())]


@blueprint.get("/search")
def page() -> ResponseReturnValue:
    """Show the classes and documents that match a search, with one scheme or with all."""
    chosen, schemes, text = _read_search()
    choices = _list_choices()
    if "|" in text and choices:
        title, headings = read_book(text)
        scheme = chosen.id if chosen and chosen.id in dict(choices) else None
        return redirect(
            url_for(".suggest", title=title, headings="\n".join(headings), scheme=scheme)
        )
    found = run_search(text)
    size = CLASSES if found.all_documents.total else _OF_ONE_SCHEME
    asked = Page.from_request(size) if chosen else Page(0, _OF_EACH_SCHEME)
    results = []
    for each in schemes:
        hits, page = asked.trim(search(each, text, asked.limit + 1, asked.offset))
        if hits:
            results.append((each, [ResultLine.of(each, hit, text) for hit in hits], page))
    holding = []
    for within in found.schemes:
        most = CLASSES if chosen else _OF_EACH_SCHEME
        if counted := within.count(found.documents.selections, most):
            holding.append((within, counted))
    return render_template(
        "search/page.html",
        scheme=chosen,
        schemes=schemes,
        searched=text,
        results=results,
        holding=holding,
        found=found,
        documents=show_list(found.all_documents, "documents"),
        choices=choices,
    )


@blueprint.get("/suggest")
def suggest() -> str:
    """Show the form for a new book, and the classes of the books that are most like it."""
    headings = [line.strip() for line in request.args.get("headings", "").splitlines()]
    book = BookWords(request.args.get("title", "").strip(), list(filter(None, headings)))
    choices, shown = _list_choices(), {}
    if choices and any(book):
        suggester = open_suggester(request.args.get("scheme") or choices[0][0])
        shown = {"suggester": suggester, "suggestions": suggester.suggest(book, _FOR_A_BOOK)}
    return render_template("search/suggest.html", book=book, choices=choices, **shown)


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
