"""Giving classmarks their numbers in a new edition or a view."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from kos.catalogue.catalogue import Catalogue
from kos.classmarks.reader import JOINT, find_readers
from kos.mappings.between import list_sets_between
from kos.mappings.succession import BUILT, INEXACT, REUSED, SPLIT, UNMAPPED, Succession, Successors
from kos.progress import Report
from kos.reports.concordance import UNREADABLE, check_classed, read_numbers
from kos.reports.convert_numbers import UNCONVERTIBLE, Converted, convert
from kos.schemes.scheme import Scheme


class Reclassified(NamedTuple):
    """A classmark as it was typed, and its new numbers."""

    classmark: str
    #: The classmark in normal form, or "" if it cannot be read.
    normal: str
    to: tuple[str, ...]
    #: Why someone must look, or "" if the one new number is certain.
    review: str

    @property
    def is_changed(self) -> bool:
        """Whether the classmark certainly becomes another."""
        return not self.review and self.to != (self.normal,)

    def as_json(self) -> dict[str, Any]:
        """Return the classmark with its new numbers and its reason for review."""
        return {"classmark": self.classmark, "to": list(self.to), "review": self.review or None}


class Reclassifier:
    """Finds the new numbers by mappings, by abridging, or by the one and then the other."""

    def __init__(self, old: Scheme, new: Scheme, report: Report) -> None:
        self.old, self.new, self._report = old, new, report
        #: The readers of the classmarks that the old scheme finds.
        self.readers = find_readers(old.state, old.dataset)
        editions = choose_editions(old, new)
        self._succession = Succession(*editions) if editions else None
        self._abridges = not editions or editions[1].id != new.id
        is_view = editions is not None and editions[0].id != old.id
        #: For each number of a view, those of the classes that it stands for in its source.
        self._absorbed = _list_absorbed(old) if is_view else {}
        #: The way of a view's local classes, of which the full editions know nothing.
        self._local = Succession(old, new) if is_view else None
        if self._succession and not self._succession.mappings:
            ids = f"{self._succession.old.scheme.id} to {self._succession.new.scheme.id}"
            report.warn(f"No mappings lead from {ids}, so only numbers and captions were compared")

    def reclassify(self, typed: Iterable[str], *, in_cell: bool = True) -> dict[str, Reclassified]:
        """Return the outcome for each typed classmark. Give them all at once, as for `convert`.

        `in_cell` says that they may come from a spreadsheet, where 004.6 has become 4.6.
        """
        typed = list(dict.fromkeys(typed))
        normals = read_numbers(self.old, typed, self._report, in_cell=in_cell)
        parts = {part: None for normal in normals.values() for part in normal.split(JOINT)}
        local = self._follow_local(parts)
        others = [part for part in parts if part not in local]
        found = {part: self._follow(part) for part in self._report.track(others, "Reclassifying")}
        if self._abridges:
            asked = (number for successors in found.values() for number in successors.numbers)
            converted = convert(self.new, asked, self._report)
            listed = {number for _, _, number, *_ in self.new.list_current_numbers()}
            found = {part: _abridge(part, one, converted, listed) for part, one in found.items()}
        found |= local
        outcomes = {text: Reclassified(text, "", (), UNREADABLE) for text in typed}
        for text, normal in normals.items():
            joined = _join([found[part] for part in normal.split(JOINT)])
            outcomes[text] = Reclassified(text, normal, joined.numbers, joined.review)
        return outcomes

    def _follow_local(self, numbers: Iterable[str]) -> dict[str, Successors]:
        """Return the successors of those numbers that are local classes, or are built on one."""
        found = {}
        if self._local and self._absorbed:
            for number in numbers:
                base = self._local.locate(number)
                if base and base not in self._absorbed:
                    found[number] = self._local.follow(number)
        return found

    def _follow(self, number: str) -> Successors:
        succession = self._succession
        if not succession:
            return Successors((number,))
        absorbed = self._absorbed.get(number, ())
        if mapped := [succession.follow(n) for n in absorbed if n in succession.mappings]:
            # A table may list only what has changed, and the rest of the class then stays.
            others = (n for n in absorbed if n not in succession.mappings)
            staying = [Successors((n,)) for n in others if succession.follow(n).numbers == (n,)]
            return _unite([*staying, *mapped])
        found = succession.follow(number)
        if number in succession.mappings or number in succession.old.by_number:
            return found
        # A compound stays as it is only if each class that it cites does.
        for component in self.readers[0].read(number).components[1:]:
            cited = succession.follow(component.notation).numbers
            if succession.locate(component.notation) and cited != (component.notation,):
                return found._replace(review=found.review or BUILT)
        return found


def choose_editions(old: Scheme, new: Scheme) -> tuple[Scheme, Scheme] | None:
    """Return the two schemes, or sources of theirs, between which mappings are followed.

    None means that both come from one edition, so that abridging is all there is to do.
    """
    olds, news = ([Scheme(s.state, d.id) for d in s.list_sources()] for s in (old, new))
    for after in news:
        for before in olds:
            if before.id != after.id and list_sets_between(before, after):
                return before, after
    return None if olds[-1].id == news[-1].id else (olds[-1], news[-1])


def _list_absorbed(view: Scheme) -> dict[str, list[str]]:
    """Return for each number of a view the numbers that it stands for in the view's source."""
    numbers = {id: number for id, _, number, *_ in view.list_numbers()}
    full = {uri: number for _, uri, number, *_ in (view.source or view).list_numbers()}
    absorbed: dict[str, list[str]] = {}
    for uri, id, _ in view.list_origins():
        absorbed.setdefault(numbers[id], []).append(full.get(uri, ""))
    return absorbed


def _unite(found: list[Successors]) -> Successors:
    """Return the successors of a class that stands for several."""
    numbers = tuple(dict.fromkeys(number for one in found for number in one.numbers))
    # Whether a subdivision was split or its number reused shows once all are abridged.
    doubts = (one.review for one in found if one.review not in ("", SPLIT, REUSED))
    return Successors(numbers, next(doubts, SPLIT))


def _abridge(
    number: str, found: Successors, converted: Mapping[str, Converted], listed: set[str]
) -> Successors:
    """Return the successors of a number in the form that a view gives them."""
    results = [converted[successor] for successor in found.numbers]
    numbers = tuple(dict.fromkeys(r.abridged for r in results if r.review != UNCONVERTIBLE))
    review = found.review
    if review in (SPLIT, INEXACT) and len(numbers) == 1:
        review = REUSED if numbers != (number,) and number in listed else ""
    elif review == REUSED and number not in listed:
        review = UNMAPPED if found.is_guess else ""
    for result in results:
        # A cut that ends at a retained class leaves nothing to verify.
        is_plain = result.review == "verify-segmentation" and result.abridged in listed
        review = review or ("" if is_plain else result.review)
    return Successors(numbers, review)


def _join(parts: list[Successors]) -> Successors:
    """Return the successors of a classmark of several numbers, which is one if each part's is."""
    review = next((part.review for part in parts if part.review), "")
    numbers = tuple(dict.fromkeys(number for part in parts for number in part.numbers))
    is_one = all(len(part.numbers) == 1 for part in parts)
    return Successors((JOINT.join(numbers),) if is_one else numbers, review)


class Item(NamedTuple):
    """A document with a classmark that changes or needs review."""

    id: str
    title: str
    #: The item number, which follows the classmark on the label.
    item: str
    outcome: Reclassified

    def as_json(self) -> dict[str, Any]:
        """Return the document with its classmark, new numbers and reason for review."""
        return {"id": self.id, "title": self.title, "item": self.item, **self.outcome.as_json()}


def make_item_rows(items: Iterable[Mapping[str, Any]]) -> Iterator[tuple[str, ...]]:
    """Yield a header and a row for each item, as `Item.as_json` gives it, for a spreadsheet."""
    yield "id", "title", "classmark", "item", "to", "review"
    for item in items:
        document = item["id"], item["title"], item["classmark"], item["item"]
        yield *document, " | ".join(item["to"]), item["review"] or ""


def reclassify_catalogue(reclassifier: Reclassifier, catalogue: Catalogue) -> list[Item]:
    """Return the documents whose classmarks change or need review. Nothing is stored."""
    check_classed(reclassifier.old, catalogue)
    marks = []
    for record in catalogue:
        typed = [a.typed for a in record.classmarks.assigned if a.reader in reclassifier.readers]
        for unread, _ in record.classmarks.unread:
            if record.readers.get(unread.scheme) in reclassifier.readers:
                typed.append(unread)
        marks += [(record.id, record.details.title, mark) for mark in typed]
    outcomes = reclassifier.reclassify(mark.text for _, _, mark in marks)
    items = (Item(id, title, mark.item, outcomes[mark.text]) for id, title, mark in marks)
    return [item for item in items if item.outcome.review or item.outcome.is_changed]
