"""Pairing each class of one edition with the same class of another."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme


class Pair(NamedTuple):
    """A class in the old edition and the same class in the new. One of them may be None."""

    old: Heading | None
    new: Heading | None

    @property
    def latest(self) -> Heading:
        """The new class, or the old one if it was removed."""
        heading = self.new or self.old
        assert heading
        return heading


class _Edition:
    """One edition, with those of its classes that are not paired yet."""

    def __init__(self, scheme: Scheme) -> None:
        self._scheme = scheme
        self.unpaired = {heading.uri: heading for heading in scheme.classes()}
        for dropped in scheme.list_dropped():
            del self.unpaired[dropped.uri]
        self._lineage = [Scheme(scheme.state, d.id) for d in scheme.list_sources()]
        self._originals = [view.originals() for view in self._lineage]

    def find_origin(self, heading: Heading) -> str:
        """Return the URI of the class that a class first came from, or its end if we minted it."""
        uri, scheme_uri = heading.uri, self._scheme.uri
        for originals, source in zip(self._originals, (*self._lineage[1:], None), strict=True):
            if uri not in originals:
                break
            uri, scheme_uri = originals[uri], source.uri if source else scheme_uri
        return uri.removeprefix(f"{scheme_uri}/")

    def name_parents(self, heading: Heading) -> tuple[str, ...]:
        """Return the parents' numbers or captions, which tell apart classes of one caption."""
        return tuple(above.notation or above.caption for above in self._scheme.parents(heading))


Keys = Callable[[_Edition, Heading], Iterable[Hashable]]

#: The keys by which classes are paired, the surest first. Each includes the number, since a class
#: with another number is another class, as it is on the shelves.
_EVIDENCE: tuple[Keys, ...] = (
    lambda edition, h: [(h.notation, edition.find_origin(h))],
    lambda edition, h: [
        (h.notation, c, edition.name_parents(h)) for c in sorted(h.captions.values())
    ],
    lambda edition, h: [(h.notation, caption) for caption in sorted(h.captions.values())],
    lambda edition, h: [h.notation] if h.notation else [],
)
#: Among the releases of one scheme, a class keeps the end of its URI and no other class gets it.
_EVIDENCE_OF_RELEASES: tuple[Keys, ...] = (lambda edition, h: [h.slug],)


def pair_classes(old: Scheme, new: Scheme) -> list[Pair]:
    """Return pairs in which every class of either edition comes once, in filing order."""
    before, after = _Edition(Scheme(old.state, old.id)), _Edition(Scheme(new.state, new.id))
    pairs = []
    are_releases = old.version and new.version and old.version.scheme_id == new.version.scheme_id
    for keys in _EVIDENCE_OF_RELEASES if are_releases else _EVIDENCE:
        waiting: dict[Hashable, deque[str]] = defaultdict(deque)
        for heading in before.unpaired.values():
            for key in keys(before, heading):
                waiting[key].append(heading.uri)
        for heading in list(after.unpaired.values()):
            for key in keys(after, heading):
                if match := _take(waiting[key], before.unpaired):
                    pairs.append(Pair(match, after.unpaired.pop(heading.uri)))
                    break
    pairs += (Pair(heading, None) for heading in before.unpaired.values())
    pairs += (Pair(None, heading) for heading in after.unpaired.values())

    def filing_key(pair: Pair) -> tuple[bool, str, str]:
        number = pair.latest.notation
        return not number, number and new.system.key(number), pair.latest.caption.casefold()

    return sorted(pairs, key=filing_key)


def _take(candidates: deque[str], unpaired: dict[str, Heading]) -> Heading | None:
    """Remove the first candidate that is still unpaired from `unpaired`, and return it."""
    while candidates:
        if found := unpaired.pop(candidates.popleft(), None):
            return found
    return None
