"""The area's blueprint, and the helpers for lists of documents, which other areas use too."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flask import Blueprint, request, url_for
from flask_babel import format_decimal
from flask_babel import gettext as _
from markupsafe import Markup, escape

from kos.catalogue.description import read_description
from kos.catalogue.document_list import DocumentHit, DocumentList, Places
from kos.catalogue.double_query import DoubleQuery
from kos.catalogue.list_options import SORTS, ListOptions
from kos.classmarks.assigned import CATALOGUE
from kos.store.uris import slug

from ...context import current_state
from ...languages import language_name
from ...links import this_url
from ...openapi import require_parameter
from ...pagination import PAGE_SIZE, Page

blueprint = Blueprint("catalogue", __name__)

#: The parameters that narrow and sort a list.
OPTIONS = ("year", "language", "catalogue", "words", "sort")
#: How many documents a page may be asked to show. The first is the default.
SIZES = (25, 50, 100, 250)

#: The parameters that the form sets, and the offsets that it takes back to the first page.
_RESET = (*OPTIONS, "limit", "offset", "documents", "base", "particular")

#: The value and text of each option of a select.
Choices = list[tuple[str, str]]


def read_options() -> ListOptions:
    """Return how the request narrows and sorts its lists of documents."""
    options = ListOptions.read(*map(request.args.get, OPTIONS))
    if options.catalogue:
        current_state().dataset(CATALOGUE, options.catalogue)  # This refuses an unknown ID.
    return options


def read_query() -> DoubleQuery:
    """Return the double query that the request's parameters describe."""
    scheme, notation = require_parameter("scheme"), require_parameter("notation")
    return DoubleQuery.of_number(current_state(), scheme, notation).apply(read_options())


class ListForm:
    """What the form shows that narrows and sorts the lists of a page."""

    def __init__(self, lists: Sequence[DocumentList]) -> None:
        """Make the form for lists that are not narrowed yet, and have the same order."""
        self.own_sort, self.options = lists[0].sort, read_options()
        # The choices count what the words leave, as they do on the page of a search.
        self._lists = [each.apply(ListOptions(words=self.options.words)) for each in lists]
        #: Whether each document has to be shown with its catalogue.
        self.has_several = len(lists[0].selections) > 1
        self.is_used = any(map(request.args.get, (*OPTIONS, "limit")))
        self.is_offered = self.is_used or sum(each.total for each in lists) > 1
        self.kept = [item for item in request.args.items(multi=True) if item[0] not in _RESET]
        self.reset_url = this_url(**dict.fromkeys(_RESET))
        self.size = Page.from_request(SIZES[0]).limit
        self.sizes = [(n, n) for n in sorted({*SIZES, self.size}) if n <= PAGE_SIZE.value]

    @property
    def languages(self) -> Choices:
        """The languages of the documents, the most frequent first."""
        counts = sum((each.count_by_language() for each in self._lists), Counter[str]())
        return _list_choices(counts, self.options.language, language_name)

    @property
    def catalogues(self) -> Choices:
        """The catalogues of the documents, the one with most of them first."""
        counts = sum((each.count_by_catalogue() for each in self._lists), Counter[str]())
        return _list_choices(counts, self.options.catalogue, catalogue_title)

    @property
    def sorts(self) -> Choices:
        """The orders, beginning with the lists' own."""
        names = {
            "relevance": _("Best match"),
            "id": _("Record number"),
            "classmark": _("Classmark"),
            "title": _("Title"),
            "creator": _("Creator"),
            "newest": _("Newest first"),
            "oldest": _("Oldest first"),
        }
        others = [(sort, names[sort]) for sort in SORTS if sort != self.own_sort]
        return [("", names[self.own_sort]), *others]


def _list_choices(counts: Counter[str], chosen: str, name: Callable[[str], str]) -> Choices:
    """Return each value with its name and count, or none if there is nothing to choose."""
    if chosen:
        counts.setdefault(chosen, 0)
    elif len(counts) < 2:
        return []
    return [(value, f"{name(value)} ({format_decimal(n)})") for value, n in counts.most_common()]


@dataclass(frozen=True)
class ShownList:
    """One page of a list of documents, with the form that narrows it."""

    hits: list[DocumentHit]
    page: Page
    form: ListForm


def show_list(found: DocumentList, parameter: str = "offset") -> ShownList:
    """Return the page of a list that the request asks for. `parameter` holds its offset."""
    form = ListForm([found])
    shown = found.apply(form.options)
    page = Page.from_request(SIZES[0], shown.total, parameter)
    return ShownList(list(shown.hits(page.offset, page.limit)), page, form)


@blueprint.app_template_global()
def catalogue_title(id: str) -> str:
    """Return the title of the catalogue with this ID, or the ID if it has none."""
    return read_description(current_state(), id).title or id


@blueprint.app_template_filter()
def with_marks(classmark: str, places: Places) -> Markup:
    """Return a classmark as HTML, with its matching parts highlighted."""
    html, done = [], 0
    for start, end in places:
        html.append(f"{escape(classmark[done:start])}<mark>{escape(classmark[start:end])}</mark>")
        done = end
    return Markup("".join(html)) + classmark[done:]


# The next two are for long lists, where routing each link would be most of the page's cost.


@blueprint.app_template_global()
def document_urls() -> Callable[[str, str], str]:
    """Return a function that gives a document's URL from its catalogue and ID."""
    before, _, after = url_for("catalogue.document", id="~~", slug="~~").partition("~~/~~")
    return lambda catalogue, id: f"{before}{catalogue}/{slug(id)}{after}"


@blueprint.app_template_global()
def classmark_urls() -> Callable[[str, str], str]:
    """Return a function that gives a classmark's URL from its code and normal form."""
    before, _, after = url_for("catalogue.classmark", code="~~", slug="~~").partition("~~/~~")
    return lambda code, normal: f"{before}{slug(code)}/{slug(normal)}{after}"
