"""Which class of one edition is which class of another."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme


class Pair(NamedTuple):
    """At least one side is a class."""

    old: Heading | None
    new: Heading | None

    @property
    def latest(self) -> Heading:
        heading = self.new or self.old
        assert heading
        return heading


class _Edition:
    def __init__(self, scheme: Scheme) -> None:
        self._scheme = scheme
        self.unpaired = {heading.uri: heading for heading in scheme.classes()}
        self._line = [Scheme(scheme.state, d.id) for d in scheme.list_sources()]
        self._originals = [view.originals() for view in self._line]

    def identity(self, heading: Heading) -> str:
        """The URI of the class that it first came from; of one that we minted, only the end."""
        uri, home = heading.uri, self._scheme.uri
        for originals, source in zip(self._originals, (*self._line[1:], None), strict=True):
            if uri not in originals:
                break
            uri, home = originals[uri], source.uri if source else home
        return uri.removeprefix(f"{home}/")

    def path(self, heading: Heading) -> tuple[str, ...]:
        """Where it hangs, which tells it from others of its caption."""
        return tuple(above.notation or above.caption for above in self._scheme.parents(heading))


Keys = Callable[[_Edition, Heading], Iterable[Hashable]]

#: The surest first. A class with another number is another class, as it is on the shelves.
_EVIDENCE: tuple[Keys, ...] = (
    lambda edition, h: [(h.notation, edition.identity(h))],
    lambda edition, h: [(h.notation, c, edition.path(h)) for c in sorted(h.captions.values())],
    lambda edition, h: [(h.notation, caption) for caption in sorted(h.captions.values())],
    lambda edition, h: [h.notation] if h.notation else [],
)


def pair_classes(old: Scheme, new: Scheme) -> list[Pair]:
    """Every class of either edition once, in filing order."""
    before, after = _Edition(Scheme(old.state, old.id)), _Edition(Scheme(new.state, new.id))
    pairs = []
    for keys in _EVIDENCE:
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

    def filing(pair: Pair) -> tuple[bool, str, str]:
        number = pair.latest.notation
        return not number, number and new.system.key(number), pair.latest.caption.casefold()

    return sorted(pairs, key=filing)


def _take(candidates: deque[str], unpaired: dict[str, Heading]) -> Heading | None:
    while candidates:
        if found := unpaired.pop(candidates.popleft(), None):
            return found
    return None
