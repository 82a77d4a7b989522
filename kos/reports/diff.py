"""What differs between two editions or views: in classes, their entries and the Relative Index."""

import json
import re
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from kos.formats.scheme_records import Mapping, NoteKind, Text
from kos.reports import report_cache
from kos.reports.report_cache import Listing
from kos.reports.same_classes import Pair, pair_classes
from kos.schemes.alphabet import get_alphabet
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.schemes.stored_notes import list_index_terms, list_mappings, list_notes

CLASS_CHANGES = ("added", "removed", "changed")
TERM_CHANGES = ("added", "removed", "moved")

_NOTES = {kind: re.sub(r"(?<=.)(?=[A-Z])", "-", kind).lower() + "-note" for kind in NoteKind}
#: In these parts, a value that goes while another comes was replaced by it. In the others, such
#: as index terms, values are only added and removed.
_REPLACED = {"caption", "broader", "segmentation", *_NOTES.values()}


class Detail(NamedTuple):
    """One thing that differs in an entry. The side that lacks it is empty."""

    #: The part of the entry, such as "caption", "broader" or "including-note".
    part: str
    lang: str
    old: str
    new: str


class ClassChange(NamedTuple):
    """A class that was added, removed or changed."""

    change: str
    #: The class's number, or its URI where it has none.
    notation: str
    caption: str
    old_uri: str | None
    new_uri: str | None
    #: The `details` as JSON, since the cache holds only plain values.
    packed: str

    @property
    def details(self) -> list[Detail]:
        """The parts of the entry that differ. A class that was added or removed has none."""
        return [Detail(*detail) for detail in json.loads(self.packed)]

    def as_json(self) -> dict[str, Any]:
        """Return the change with its details."""
        fields = {name: value for name, value in self._asdict().items() if name != "packed"}
        return fields | {"details": [detail._asdict() for detail in self.details]}


class TermChange(NamedTuple):
    """An index term that was added, removed or moved to other classes."""

    change: str
    term: str
    lang: str
    #: The classes that the term leads to, joined by "; ".
    old: str
    new: str


class Differences:
    """The changes from one edition to another, in `classes` and in index `terms`."""

    def __init__(self, old: Scheme, new: Scheme) -> None:
        self.old, self.new = old, new
        index = report_cache.cached_report("differences-1", new, [old.dataset.version], self._fill)
        self.classes, self.terms = Listing(index, ClassChange), Listing(index, TermChange)

    def as_json(self) -> dict[str, Any]:
        """Return the numbers by kind of change, then each change to a class or term."""
        classes, terms = list(self.classes), list(self.terms)
        return {
            **{kind: [c.notation for c in classes if c.change == kind] for kind in CLASS_CHANGES},
            "classes": [change.as_json() for change in classes],
            "index": {
                kind: [term._asdict() for term in terms if term.change == kind]
                for kind in TERM_CHANGES
            },
        }

    def sheet(self) -> Iterator[Sequence[object]]:
        """Yield a header, then a row for each detail and for each class added or removed."""
        yield "change", "notation", "caption", *Detail._fields
        for row in self.classes:
            for detail in row.details or [Detail("", "", "", "")]:
                yield row.change, row.notation, row.caption, *detail

    def _fill(self, db: sqlite3.Connection) -> None:
        pairs = pair_classes(self.old, self.new)
        # The rules carry no segmentation marks into a view, so their absence there says nothing.
        compares_marks = bool(self.old.dataset.derived_from) == bool(self.new.dataset.derived_from)
        old = _Side(self.old, [pair.old for pair in pairs], compares_marks)
        new = _Side(self.new, [pair.new for pair in pairs], compares_marks)
        report_cache.write(db, ClassChange, _find_class_changes(pairs, old, new))
        report_cache.write(db, TermChange, _find_term_changes(pairs, old, new))


#: The values of an entry by part and language, each with the text that shows it. A link to a
#: class has the place of that class's pair as its value, so that it compares across editions.
_Entry = dict[tuple[str, str], dict[str | int, str]]


class _Side:
    """One of the two editions that are compared."""

    def __init__(self, scheme: Scheme, classes: list[Heading | None], compares_marks: bool) -> None:
        self._scheme, self._compares_marks = scheme, compares_marks
        self._places = {h.uri: (place, _get_name(h)) for place, h in enumerate(classes) if h}
        self._parents: dict[int, list[str]] = defaultdict(list)
        uris = {heading.id: heading.uri for heading in classes if heading}
        for parent, child in scheme.list_links():
            self._parents[child].append(uris[parent])
        #: The places of the classes that each index term leads to.
        self.terms: dict[Text, set[int]] = defaultdict(set)
        for text, lang, uri in scheme.labels.list_index_terms():
            self.terms[Text(text, lang)].add(self._places[uri][0])

    def read_entry(self, heading: Heading) -> _Entry:
        """Return all that is compared of one class."""
        properties = self._scheme.properties(heading)
        texts = [("caption", *caption) for caption in properties.texts("skos:prefLabel")]
        texts += [(_NOTES[note.kind], note.text, note.lang) for note in list_notes(properties)]
        texts += [("index-term", *term) for term in list_index_terms(properties)]
        texts += [("hidden-label", *label) for label in properties.texts("skos:hiddenLabel")]
        texts += [("mapping", *_format_mapping(mapping)) for mapping in list_mappings(properties)]
        if self._compares_marks:
            texts += [("segmentation", *mark) for mark in properties.texts("kos:segmentedNumber")]
        if heading.deprecated:
            texts.append(("status", "deprecated", ""))
        entry: _Entry = defaultdict(dict)
        for part, text, lang in texts:
            entry[part, lang][text] = text
        for part, uris in (
            ("broader", self._parents.get(heading.id, [])),
            ("related", properties.links("skos:related")),
            ("replaced-by", properties.links("dct:isReplacedBy")),
        ):
            for uri in uris:
                entry[part, ""].update([self._places.get(uri, (uri, uri))])
        return entry


def _get_name(heading: Heading) -> str:
    return heading.notation or heading.caption


def _format_mapping(mapping: Mapping) -> Text:
    label = mapping.label or Text("", "")
    about = ", ".join(filter(None, (mapping.vocabulary, mapping.relation)))
    return Text(" ".join(filter(None, (label.value, mapping.uri, f"({about})"))), label.lang)


def _compare_entries(old: _Entry, new: _Entry) -> Iterator[Detail]:
    for part, lang in old | new:
        before, after = old.get((part, lang), {}), new.get((part, lang), {})
        gone = [shown for value, shown in before.items() if value not in after]
        come = [shown for value, shown in after.items() if value not in before]
        if part not in _REPLACED:
            come = [""] * len(gone) + come
        yield from (Detail(part, lang, *sides) for sides in zip_longest(gone, come, fillvalue=""))


def _find_class_changes(pairs: list[Pair], old: _Side, new: _Side) -> Iterator[ClassChange]:
    for pair in pairs:
        change, details = "added" if pair.new else "removed", []
        if pair.old and pair.new:
            change, details = (
                "changed",
                list(_compare_entries(old.read_entry(pair.old), new.read_entry(pair.new))),
            )
            if not details:
                continue
        was, now = (heading.uri if heading else None for heading in pair)
        latest, packed = pair.latest, json.dumps(details, ensure_ascii=False)
        yield ClassChange(change, latest.notation or latest.uri, latest.caption, was, now, packed)


def _find_term_changes(pairs: list[Pair], old: _Side, new: _Side) -> Iterator[TermChange]:
    def list_names(places: set[int]) -> str:
        return "; ".join(_get_name(pairs[place].latest) for place in sorted(places))

    terms = old.terms | new.terms
    for term in sorted(terms, key=lambda term: (get_alphabet(term.lang).key(term.value), term)):
        before, after = old.terms.get(term, set()), new.terms.get(term, set())
        if before != after:
            change = "added" if after else "removed"
            if before and after:
                change = "moved"
            yield TermChange(change, *term, list_names(before), list_names(after))
