"""Decides which class of the last release each class of a draft continues, and so its URI.

A URI keeps its subject. A class that the draft lacks keeps its URI too, and points to the classes
that took it over. If its number has gone to another subject, that subject gets a new URI.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from kos.releases.moves import find_moves
from kos.reports.same_classes import Pair, pair_classes
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme


@dataclass(frozen=True)
class DroppedClass:
    """A class of the last release that the draft lacks."""

    heading: Heading
    #: The version that dropped it, or None if the last release still had it.
    dropped_in: str | None
    #: The URI of the class of a full edition that it came from. A local class has none.
    origin: str | None
    #: The classes of the draft that took it over.
    successors: list[Heading]
    #: The class of the draft that has its number, for another subject.
    number_reused_by: Heading | None


class UriAssignment:
    """How the classes of a draft follow on those of the last release."""

    def __init__(self, last: Scheme, view: Scheme) -> None:
        self._last, self._view, self._source = last, view, view.source
        self._gone = {heading.uri: heading for heading in last.list_dropped()}
        self._origins, self._new_origins = last.originals(), view.originals()
        for uri, heading in self._gone.items():
            if origin := last.properties(heading).link("prov:wasDerivedFrom"):
                self._origins[uri] = origin
        pairs = pair_classes(last, view)
        self._moves = find_moves(last, view)
        self._renumbered = self._match_captions(pairs)
        self._renumbered_to = {heading.uri for heading in self._renumbered.values()}
        self._successors: dict[str, list[Heading]] = {}
        #: The earlier class that a class of the draft continues, by the latter's URI.
        self.continued: dict[str, Heading] = {}
        self._continuing: dict[str, Heading] = {}
        self._added: list[Heading] = []
        self._link(pairs)

    def _match_captions(self, pairs: list[Pair]) -> dict[str, Heading]:
        """Return the class of the draft that has an old class's caption under another number.

        A caption counts only if no other class has lost or gained it, and no editor gave it.
        """
        recaptioned = {h.uri for h in self._view.list_with_property("kos:derivedCaption")}
        lost: dict[str, list[Heading]] = defaultdict(list)
        gained: dict[str, list[Heading]] = defaultdict(list)
        for old, new in pairs:
            if old and new and (_share_caption(old, new) or new.uri in recaptioned):
                continue
            for heading, captions in ((old, lost), (new, gained)):
                if heading and heading.captions and not heading.deprecated:
                    captions[heading.caption.casefold()].append(heading)
        return {
            classes[0].uri: gained[caption][0]
            for caption, classes in lost.items()
            if len(classes) == len(gained[caption]) == 1
        }

    def _link(self, pairs: list[Pair]) -> None:
        """Settle which earlier class, if any, each class of the draft continues."""
        gone: dict[str, list[Heading]] = defaultdict(list)
        for heading in self._gone.values():
            gone[heading.notation].append(heading)
        for old, new in pairs:
            if not new:
                continue
            if not (old and _share_caption(old, new)):
                if old and self._has_other_subject(old, new):
                    old = None
                if restored := self._find_restored(new, gone[new.notation], by_origin=not old):
                    gone[new.notation].remove(restored)
                    old = restored
            if old:
                self.continued[new.uri], self._continuing[old.uri] = old, new
            else:
                self._added.append(new)

    def _has_other_subject(self, old: Heading, new: Heading) -> bool:
        """Return whether a number whose caption has changed now stands for another subject."""
        if old.uri in self._moves:
            return new not in self._moves[old.uri]
        return old.uri in self._renumbered or new.uri in self._renumbered_to

    def _find_restored(self, new: Heading, gone: list[Heading], by_origin: bool) -> Heading | None:
        """Return the one among dropped classes of the same number that a class brings back."""
        found = [old for old in gone if _share_caption(old, new)]
        if by_origin and (origin := self._new_origins.get(new.uri)):
            found += [old for old in gone if self._origins.get(old.uri) == origin]
        return found[0] if found else None

    def is_restored(self, heading: Heading) -> bool:
        """Return whether a class of the draft brings back one that a release had dropped."""
        return heading.uri in self.continued and self.continued[heading.uri].uri in self._gone

    def choose_slugs(self, release_number: int) -> dict[str, str]:
        """Return the last segment of the URI that each class of the draft gets, by its own URI."""
        slugs = {uri: old.slug for uri, old in self.continued.items()}
        taken = {heading.slug for heading in self._last.classes()}
        for heading in self._added:
            slug = heading.slug
            while slug in taken:
                slug += f"_{release_number}"
            taken.add(slug)
            slugs[heading.uri] = slug
        return slugs

    @cached_property
    def dropped(self) -> list[DroppedClass]:
        """All classes that a release has ever had and the draft lacks, in filing order."""
        found = []
        for old in self._last.classes():
            if old.uri not in self._continuing:
                version = self._last.properties(old).text("kos:droppedIn")
                origin, successors = self._origins.get(old.uri), self._follow(old)
                found.append(DroppedClass(old, version, origin, successors, self._find_reuse(old)))
        return found

    def _find_reuse(self, old: Heading) -> Heading | None:
        """Return the class of the draft that has taken a dropped class's number, if one has."""
        earlier = self._last.properties(old).link("kos:numberReusedBy")
        for new in self._view.by_notation(old.notation) if old.notation else ():
            # One that has always shared the number has not taken it.
            before = self.continued.get(new.uri)
            if not before or before.uri == earlier or before.uri in self._gone:
                return new
        return None

    def _follow(self, old: Heading) -> list[Heading]:
        """Return the classes in use in the draft that hold the subject of an earlier class."""
        if old.uri not in self._successors:
            self._successors[old.uri] = []  # Links that a file gave may form a loop.
            self._successors[old.uri] = self._find_successors(old)
        return self._successors[old.uri]

    def _find_successors(self, old: Heading) -> list[Heading]:
        """Return where a class went, by the surest evidence that there is."""
        if new := self._continuing.get(old.uri):
            return _follow_replacements(self._view, [new])
        if found := _follow_replacements(self._view, self._moves.get(old.uri, ())):
            return found
        if new := self._renumbered.get(old.uri):
            return [new]
        if found := self._find_through_source(old):
            return found
        last = self._last
        onward = last.by_uris(last.properties(old).links("dct:isReplacedBy")) or last.parents(old)
        return self._view.by_uris(new.uri for other in onward for new in self._follow(other))

    def _find_through_source(self, old: Heading) -> list[Heading]:
        """Return the classes that stand for a class which the full edition still has."""
        if not self._source or self._find_reuse(old):
            return []
        original = self._source.by_uri(self._origins.get(old.uri, ""))
        if not original and old.notation and old.uri in self._origins:
            original = next(iter(self._source.by_notation(old.notation)), None)
        # Since it was dropped, the full edition may have given its number to another subject.
        if not original or (old.uri in self._gone and not _share_caption(old, original)):
            return []
        originals = _follow_replacements(self._source, [original]) or [original]
        homes = (home for each in originals for home in self._view.standing_for(each.uri))
        return _follow_replacements(self._view, homes)


def _share_caption(one: Heading, other: Heading) -> bool:
    """Return whether two classes have a caption in common, in any language and letter case."""
    captions = {caption.casefold() for caption in one.captions.values()}
    return any(caption.casefold() in captions for caption in other.captions.values())


def _follow_replacements(scheme: Scheme, headings: Iterable[Heading]) -> list[Heading]:
    """Return the classes in filing order, with each deprecated one exchanged for its successors."""
    seen: dict[str, Heading] = {}
    waiting = list(headings)
    while waiting:
        heading = waiting.pop()
        if heading.deprecated and heading.uri not in seen:
            waiting += scheme.by_uris(scheme.properties(heading).links("dct:isReplacedBy"))
        seen[heading.uri] = heading
    return sorted((h for h in seen.values() if not h.deprecated), key=lambda h: h.id)
