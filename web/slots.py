"""The places on shared pages that an area can fill without editing their templates.

    @slots.CLASS_PANELS.add(order=20)
    def documents(entry: Entry) -> str | None:
        return render_template("catalogue/panel.html", ...)

A filler returns None if it has nothing to show. A string that it returns is trusted as HTML.
"""

from bisect import insort
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Generic, ParamSpec, TypeVar

from flask import Flask

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.document import StoredDocument
from kos.errors import KosError
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True)
class Link:
    """A link that an area adds to a shared bar, menu or row of tabs."""

    text: str
    url: str
    #: A sentence on what is there. The home page lists the top bar's links that have one.
    about: str = ""


@dataclass(frozen=True)
class Badge:
    """A short mark after a class in the tree, such as "12", and what it means: "12 documents"."""

    text: str
    meaning: str


class Slot(Generic[P, T]):
    """A place on a shared page, with the functions that fill it."""

    def __init__(self) -> None:
        self._fillers: list[tuple[int, Callable[P, T | None]]] = []

    def add(self, order: int = 50) -> Callable[[Callable[P, T | None]], Callable[P, T | None]]:
        """Return a decorator that registers a filler. Lower orders come first."""

        def register(filler: Callable[P, T | None]) -> Callable[P, T | None]:
            insort(self._fillers, (order, filler), key=lambda item: item[0])
            return filler

        return register

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> list[T]:
        """Call each filler, and return the results that are not empty."""
        return [found for _, fill in self._fillers if (found := fill(*args, **kwargs))]


#: Links in the bar at the top of every page.
NAVIGATION: Slot[[], Link] = Slot()
#: Links in the top bar's "Data" menu, which lists what other systems can use.
DATA_LINKS: Slot[[], Link] = Slot()
#: Links at the end of the top bar.
ACCOUNT_LINKS: Slot[[], Link] = Slot()
#: The tabs under a scheme's title, on all its pages.
SCHEME_LINKS: Slot[[Scheme], Link] = Slot()
#: Panels on a scheme's own page.
SCHEME_PANELS: Slot[[Scheme], str] = Slot()
#: Panels below the entry on a class's page. A panel is a `<section class="panel">` with an `<h2>`.
CLASS_PANELS: Slot[[Entry], str] = Slot()
#: Panels on a document's page.
DOCUMENT_PANELS: Slot[[StoredDocument], str] = Slot()
#: Panels on a catalogue's page, above its documents.
CATALOGUE_PANELS: Slot[[Catalogue], str] = Slot()
#: Panels below search results. A filler is given the schemes that were searched, and the text.
SEARCH_PANELS: Slot[[Sequence[Scheme], str], str] = Slot()
#: Badges by `Heading.id`. A filler is called once for all the classes that a tree shows.
TREE_BADGES: Slot[[Scheme, Sequence[Heading]], Mapping[int, Badge]] = Slot()


def _in_bar(slot: Slot[[], Link]) -> list[Link]:
    """Return a slot's links, or none if there is no state to ask, as on some error pages."""
    try:
        return slot()
    except KosError:
        return []


def install(app: Flask) -> None:
    """Offer the slots to templates."""
    app.jinja_env.globals.update(
        navigation=partial(_in_bar, NAVIGATION),
        account_links=partial(_in_bar, ACCOUNT_LINKS),
        data_links=partial(_in_bar, DATA_LINKS),
        scheme_links=SCHEME_LINKS,
        scheme_panels=SCHEME_PANELS,
        class_panels=CLASS_PANELS,
        search_panels=SEARCH_PANELS,
    )
