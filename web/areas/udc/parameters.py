"""The area's blueprint, the readers of its requests' parameters, and its template helpers."""

from collections.abc import Iterable

from flask import Blueprint, request, url_for

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.document import StoredDocument
from kos.errors import KosError
from kos.limits import Limit
from kos.notation.udc import parse
from kos.notation.udc.display import LABELS
from kos.notation.udc.verdict import Verdict, check
from kos.schemes.scheme import Scheme
from kos.store.uris import slug
from kos.udc.explain import find_udc_schedule
from kos.udc.search.documents import Search
from kos.udc.search.index import CompoundIndex, open_indexes
from kos.udc.search.similar import SimilarDocument, find_like_document, find_like_numbers

from ...context import current_state
from ...languages import label_language, translated
from ...openapi import require_parameter
from ...pagination import Page, read_whole_number

blueprint = Blueprint("udc", __name__)

CHECKED = Limit("KOS_UDC_CHECK_BATCH", 5000, "numbers")
EXPLAINED = Limit("KOS_UDC_EXPLAIN_BATCH", 200, "numbers")

_SIMILAR = 25


def read_schedule() -> Scheme | None:
    """Return the UDC schedule that gives the captions, or None if none is loaded."""
    return find_udc_schedule(current_state(), request.values.get("scheme"), label_language())


def read_catalogues() -> list[CompoundIndex]:
    """Return the UDC index of the catalogue that the request names, or those of all."""
    return open_indexes(current_state(), request.args.get("catalogue"))


def run_search(text: str) -> Search:
    """Search for `text` within the catalogue and schedule that the request names."""
    return Search(current_state(), text, read_schedule(), request.args.get("catalogue"))


def find_similar() -> tuple[StoredDocument | str, list[SimilarDocument]]:
    """Return the document or number that the request names, and the documents like it."""
    limit = Page.from_request(_SIMILAR).limit
    if "number" in request.args:
        tree, normal, _ = parse(request.args["number"], partial=True)
        return normal, find_like_numbers(read_catalogues(), [tree], limit)
    if "id" not in request.args:
        raise KosError("Give the parameter number, or else in and id")
    record = Catalogue(current_state(), require_parameter("in")).get(request.args["id"])
    return record, find_like_document(read_catalogues(), record, limit)


def check_numbers(texts: Iterable[str], explaining: bool) -> list[Verdict]:
    """Check each number as strictly as the request asks.

    Only when `explaining` are parts accepted that stand alone only in a schedule, such as -053.2.
    """
    texts = list(texts)
    (EXPLAINED if explaining else CHECKED).check(len(texts), "The list")
    strict = request.values.get("strict", "").lower() in ("1", "true", "on")
    edition = read_whole_number("edition", 0) or None
    return [check(text, strict=strict, edition=edition, partial=explaining) for text in texts]


def split_lines(text: str) -> list[str]:
    """Return the lines of a text that are not blank."""
    return [line for line in text.splitlines() if line.strip()]


@blueprint.app_template_filter()
def udc_role(role: str) -> str:
    """Translate the role of a part. A bracketed connection has two, as in "place, relation"."""
    if role in LABELS.values():
        return translated(role)
    return ", ".join(map(translated, role.rsplit(", ", 1)))


@blueprint.app_template_global()
def udc_url(normal: str) -> str:
    """Return the URL of a UDC number's page, with the same schedule."""
    return url_for("udc.number", slug=slug(normal), scheme=request.values.get("scheme") or None)


@blueprint.app_template_global()
def udc_search_url(query: object) -> str:
    """Return the URL of a search, within the same catalogue and schedule."""
    catalogue, scheme = (request.args.get(name) or None for name in ("catalogue", "scheme"))
    return url_for("udc.search", q=str(query), catalogue=catalogue, scheme=scheme)
