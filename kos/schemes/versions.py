"""Finds the releases of a scheme in the registry.

The latest release is a scheme like any other. An earlier one is a graph of another kind, so that no
list or search shows it, and it opens by a name such as "short@1".
"""

from collections.abc import Mapping
from dataclasses import dataclass

from kos.errors import NotFoundError
from kos.store.graphs import EARLIER_RELEASE, VERSION_SIGN, GraphInfo
from kos.store.privacy.provenance import SCHEME
from kos.store.state import State
from kos.store.uris import slug

#: What the exports of a draft give for a version.
DRAFT = "draft"
#: Keys of `GraphInfo.facts`.
_VERSION, _NUMBER = "release", "releaseNumber"


@dataclass(frozen=True)
class Version:
    """One release of a scheme."""

    dataset: GraphInfo

    @staticmethod
    def of(dataset: GraphInfo) -> "Version | None":
        """Return the release that a graph holds, or None if it holds none."""
        return Version(dataset) if is_release(dataset.facts) else None

    @property
    def name(self) -> str:
        """The version as its editors gave it, such as "2" or "2026.1"."""
        return self.dataset.facts[_VERSION]

    @property
    def number(self) -> int:
        """Its place among the releases of its scheme, from 1."""
        return int(self.dataset.facts[_NUMBER])

    @property
    def date(self) -> str:
        """The day on which it was released, in UTC."""
        return self.dataset.modified[:10]

    @property
    def scheme_id(self) -> str:
        """The ID under which the scheme's latest release is published."""
        return self.dataset.id.partition(VERSION_SIGN)[0]

    @property
    def id(self) -> str:
        """The name that opens this release, now and after later ones."""
        return f"{self.scheme_id}{VERSION_SIGN}{slug(self.name)}"

    @property
    def is_latest(self) -> bool:
        """Whether no later release has replaced it."""
        return self.dataset.kind != EARLIER_RELEASE

    def as_json(self) -> dict[str, str | int]:
        """Return the release as `kos view releases --json` lists it."""
        classes = self.dataset.entities
        return {"id": self.id, "version": self.name, "date": self.date, "classes": classes}


def is_release(facts: Mapping[str, str]) -> bool:
    """Return whether the graph with these `GraphInfo.facts` is a release."""
    return _VERSION in facts


def record_version(name: str, number: int) -> dict[str, str]:
    """Return the entries of `GraphInfo.facts` that make a graph a release."""
    return {_VERSION: name, _NUMBER: str(number)}


def list_versions(state: State, id: str) -> list[Version]:
    """Return the releases of a scheme, latest first. A scheme that is no release has none."""
    found = map(Version.of, (*state.datasets(SCHEME), *state.datasets(EARLIER_RELEASE)))
    versions = [version for version in found if version and version.scheme_id == id]
    return sorted(versions, key=lambda version: -version.number)


def get_version(state: State, name: str) -> Version:
    """Return the release with a name such as "short@1". Raises `NotFoundError` if there is none."""
    id, _, asked = name.partition(VERSION_SIGN)
    versions = list_versions(state, id)
    for version in versions:
        if asked in (version.name, slug(version.name)):
            return version
    state.dataset(SCHEME, id)
    known = ", ".join(version.id for version in versions)
    hint = f"Choose from: {known}" if known else "It is not a release"
    raise NotFoundError(f"The scheme {id} has no version {asked!r}. {hint}")
