"""Publishes a draft as the next release of a scheme, in one write."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from pyoxigraph import Literal, NamedNode

from kos.errors import KosError
from kos.formats.source import clean
from kos.progress import Report
from kos.releases import contents
from kos.releases.changes import list_changes
from kos.releases.class_uris import UriAssignment
from kos.releases.moves import lacks_mappings
from kos.releases.obstacles import DraftFaults
from kos.schemes.load.store_scheme import save
from kos.schemes.memory_graph import MemoryGraph
from kos.schemes.scheme import KIND, Scheme, record_languages
from kos.schemes.versions import Version, list_versions, record_version
from kos.store.draft import Draft, now
from kos.store.folder import Folder
from kos.store.graphs import EARLIER_RELEASE, TextSources
from kos.store.privacy.provenance import read_private_ids
from kos.store.state import State
from kos.store.uris import check_id
from kos.views.view import View
from kos.vocab import DCT, KOS, OWL, XSD

#: The kind of graph that says under which ID a view was last released.
_RELEASED_AS = "released"
_LONGEST_VERSION = 40


@dataclass(frozen=True)
class Released:
    """The outcome of releasing a draft."""

    id: str
    version: str
    #: How many classes the release has, with those that it keeps only as deprecated.
    classes: int
    date: str
    #: How many classes have each kind of change since the last release.
    changes: dict[str, int]
    warnings: list[str]


class ReleasePlan:
    """What releasing a draft would do. What even force cannot allow raises `KosError`."""

    def __init__(self, view: View, id: str, version: str | None = None) -> None:
        state = view.state
        self.view, self.id = view, check_id(id)
        self._versions = list_versions(state, id)
        if state.find(KIND, id) and not self._versions:
            raise KosError(f"{id} is not a release, and would be replaced. Choose another ID")
        for source in view.list_sources():
            if source.id != view.id and source.is_draft:
                raise KosError(
                    f"{view.id} is derived from the draft {source.id}. Release that first, and "
                    f"derive {view.id} from the release"
                )
            # The graph's name still has the ID of a source that has been removed.
            origin = source.derived_from.value.rpartition("/")[2] if source.derived_from else None
            if id in (source.id, origin):
                raise KosError(f"{view.id} is derived from {id}. Choose another ID")
        self.number = len(self._versions) + 1
        self.version = self._suggest_version() if version is None else self._check(version)
        self.last = Scheme(state, id) if self._versions else None
        self.succession = self.last and UriAssignment(self.last, view)

    def _check(self, version: str) -> str:
        version = clean(version)
        if not 0 < len(version) <= _LONGEST_VERSION:
            raise KosError(f"Give a version of 1 to {_LONGEST_VERSION} characters, such as 2.1")
        if any(version == earlier.name for earlier in self._versions):
            raise KosError(
                f"Version {version} of {self.id} is released, and never changes. "
                f"The next could be {self._suggest_version()}"
            )
        return version

    def _suggest_version(self) -> str:
        """Return the last version with its final number raised, or else this release's number."""
        used = [version.name for version in self._versions]
        ends_in_number = used and re.search("[0-9]$", used[0])
        version = used[0] if ends_in_number else str(self.number)
        while version in used:
            version = re.sub("[0-9]+$", lambda n: str(int(n[0]) + 1).zfill(len(n[0])), version)
        return version

    @property
    def text_sources(self) -> TextSources:
        """The schemes whose text the release will hold. They decide whether it is private."""
        state, sources = self.view.state, self.view.dataset.text_sources
        # Readers are not to learn of drafts, and what becomes of one later must not affect them.
        drafts = {d.id for d in state.datasets(KIND) if d.is_draft} - read_private_ids(state)
        sources = TextSources((sources.schemes - drafts) | {self.id}, sources.replaced)
        if self.last and self.succession and self.succession.dropped:
            sources |= self.last.dataset.text_sources  # The dropped classes keep their captions.
        return sources

    @property
    def private_sources(self) -> list[str]:
        """The IDs of the private schemes because of which only editors will see the release."""
        return sorted(self.text_sources.select_private(read_private_ids(self.view.state)))

    @property
    def hides_last(self) -> bool:
        """Whether the release would be private, while the last one is public."""
        if not self.last or not self.private_sources:
            return False
        return not self.last.dataset.text_sources.select_private(read_private_ids(self.view.state))

    @property
    def lacks_mappings(self) -> bool:
        """Whether the last release came from another full edition, with no mappings to this."""
        return bool(self.last and lacks_mappings(self.last, self.view))


def release(
    folder: Folder, view_id: str, id: str, version: str | None, force: bool, report: Report
) -> Released:
    """Check a draft, and publish it under `id`. With `force`, obstacles are only warned of."""
    with folder.write(f"Release {view_id} as {id}", report) as draft:
        plan = ReleasePlan(View(draft, view_id), id, version)
        report.stage("Checking the draft")
        _check(plan, force, report)
        report.stage("Storing the release")
        scheme = _store(draft, plan)
        _remember_id(draft, plan.view, id)
        changes = Counter(change.kind.value for change in list_changes(scheme))
    date = Version(scheme.dataset).date
    return Released(id, plan.version, scheme.size, date, dict(changes), report.warnings)


def _check(plan: ReleasePlan, force: bool, report: Report) -> None:
    """Raise `KosError` for what stops a release, and warn of what else an editor should know."""
    view, faults = plan.view, DraftFaults.of(plan.view)
    obstacles = faults.list_obstacles()
    private = " and ".join(plan.private_sources)
    if plan.hides_last:
        obstacles.append(f"It holds private text of {private}, so readers would lose {plan.id}")
    if obstacles and not force:
        raise KosError(
            f"{view.id} is not ready. {'. '.join(obstacles)}. "
            "To release it all the same, add --force"
        )
    for warning in (*obstacles, *faults.list_warnings()):
        report.warn(warning)
    if private:
        report.warn(f"Only editors see {plan.id}, because it holds private text of {private}")
    if changed := view.changes():
        report.warn(f"{view.id} is stale: it was derived before a change to {', '.join(changed)}")
    if plan.lacks_mappings:
        report.warn(
            "The last release came from another full edition, with no mappings to this one. So "
            "only captions told which numbers have another subject now. To be sure, run "
            "`kos undo`, load the correspondence with `kos mappings load`, and release again"
        )
    for dropped in plan.succession.dropped if plan.succession else ():
        if not dropped.successors and not dropped.dropped_in:
            report.warn("No class takes over a class that is dropped", str(dropped.heading))


def _store(draft: Draft, plan: ReleasePlan) -> Scheme:
    """Store the release in place of the last one, which stays as an earlier release."""
    view, uri = plan.view, draft.addresses.mint("scheme", plan.id)
    text_sources = plan.text_sources
    slugs = plan.succession.choose_slugs(plan.number) if plan.succession else {}
    statements = contents.read_for_readers(view).statements()
    graph = MemoryGraph(contents.move(statements, view.uri, uri.value, slugs))
    graph.add(uri, OWL.versionInfo, Literal(plan.version))
    graph.add(uri, DCT.issued, Literal(now()[:10], datatype=XSD.date))
    if plan.last and plan.succession:
        last = MemoryGraph(draft.engine.statements(plan.last.dataset.graph))
        continuation = contents.Continuation(
            graph, last, lambda heading: NamedNode(f"{uri.value}/{slugs[heading.uri]}")
        )
        continuation.mark_changes(view, plan.succession)
        for dropped in plan.succession.dropped:
            continuation.add_dropped(dropped, plan.version)
        graph.add(uri, OWL.priorVersion, _archive(draft, plan.last, last))

    facts = record_languages(view.cue_words) | record_version(plan.version, plan.number)
    if others := text_sources.schemes.intersection(view.recipe.other_schemes) - {plan.id}:
        facts["alsoUses"] = " ".join(sorted(others))
    scheme = save(
        draft,
        plan.id,
        graph,
        view.system,
        Report(),  # Its warnings were given when the view was derived.
        lang=view.default_language,
        derived_from=view.dataset.derived_from,
        facts=facts,
        revises=True,
    )
    # The text is as the draft took it, whatever has become of its sources since.
    draft.register(replace(scheme.dataset, text_sources=text_sources))
    return scheme


def _archive(draft: Draft, last: Scheme, graph: MemoryGraph) -> NamedNode:
    """Store a copy of the last release, and return its URI.

    The copy has the version in its URIs, so that a query over all graphs does not mix two releases.
    """
    old, id = last.dataset, Version(last.dataset).id
    uri = draft.addresses.mint("scheme", id)
    statements = list(contents.move(graph.statements(), last.uri, uri.value))
    copy = draft.replace_graph(EARLIER_RELEASE, id, statements)
    draft.register(replace(old, kind=copy.kind, id=id, graph=copy.graph, version=copy.version))
    return uri


def _remember_id(draft: Draft, view: View, id: str) -> None:
    statement = (NamedNode(view.uri), KOS.releasedAs, Literal(id))
    draft.replace_graph(_RELEASED_AS, view.id, [statement], derived_from=view.dataset.graph)


def find_released_id(state: State, view_id: str) -> str | None:
    """Return the ID under which a view was last released, or None if it never was."""
    dataset = state.find(_RELEASED_AS, view_id)
    statements = state.engine.statements(dataset.graph) if dataset else ()
    return next((id.value for _, _, id in statements), None)
