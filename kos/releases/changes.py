"""Lists what a release changed since the one before it."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.store.derived.cache import Cache


class ChangeKind(StrEnum):
    """What became of a class. The kinds that matter most to those who cite it come first."""

    #: The class is dropped, and its number now stands for another subject.
    REUSED = "reused"
    DROPPED = "dropped"
    #: An earlier release had dropped the class, and this one brings it back.
    RESTORED = "restored"
    ADDED = "added"
    CHANGED = "changed"


@dataclass(frozen=True)
class ReleaseChange:
    """One line in the list of a release's changes."""

    kind: ChangeKind
    heading: Heading
    replaced_by: list[Heading]
    number_reused_by: Heading | None

    def as_json(self) -> dict[str, Any]:
        """Return the change as `kos view changes --json` prints it."""
        return {
            "change": self.kind.value,
            **self.heading.as_json(),
            "replaced_by": [heading.as_json() for heading in self.replaced_by],
            "number_reused_by": self.number_reused_by and self.number_reused_by.as_json(),
        }


_CHANGES: Cache[list[ReleaseChange]] = Cache(4)


def list_changes(release: Scheme) -> list[ReleaseChange]:
    """Return a release's changes, by kind and then in filing order. A first release has none.

    The classes have the URIs under which they were published, also in an earlier release.
    """
    if not release.version:
        return []
    published = release.state.addresses.mint("scheme", release.version.scheme_id).value
    return _CHANGES.get([release.dataset], lambda: _read(release, published), release.lang)


def _read(release: Scheme, published: str) -> list[ReleaseChange]:
    def as_published(heading: Heading) -> Heading:
        return replace(heading, uri=f"{published}/{heading.slug}")

    def find_published(uris: list[str]) -> list[Heading]:
        return list(map(as_published, release.by_uris(uris))) if uris else []

    changes = []
    for heading in release.list_with_property("kos:changeInRelease"):
        properties = release.properties(heading)
        kind = ChangeKind(properties.text("kos:changeInRelease") or "")
        successors = find_published(properties.links("dct:isReplacedBy"))
        reusing = next(iter(find_published(properties.links("kos:numberReusedBy"))), None)
        changes.append(ReleaseChange(kind, as_published(heading), successors, reusing))
    return sorted(changes, key=lambda change: list(ChangeKind).index(change.kind))
