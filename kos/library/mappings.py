"""`library.mappings`: the mappings between two schemes, such as two editions."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from kos.formats.mapping_records import Status
from kos.formats.source import Source, clean
from kos.library.values import File, Json, open_sources
from kos.mappings.between import open_schemes
from kos.mappings.decide import decide, save_proposals
from kos.mappings.export import export_mappings
from kos.mappings.load import load_mappings
from kos.mappings.mapping_set import MappingSet, list_mapping_sets
from kos.progress import Progress, Report
from kos.store.folder import Folder

Rows = list[Json]
Pairs = Iterable[tuple[str, str | None]]
Warn = Callable[[str], object]


@dataclass(frozen=True)
class LoadedMappings:
    """The result of loading a set of mappings."""

    id: str
    mappings: int
    warnings: list[str]


class Mappings:
    """The mapping sets of a data folder. Each leads from the scheme `old` to the scheme `new`."""

    def __init__(self, folder: Folder, progress: Progress | None = None) -> None:
        self._folder, self._progress = folder, progress

    def load(
        self,
        id: str,
        *files: File | Source,
        old: str,
        new: str,
        columns: Mapping[str, str] | None = None,
        encoding: str | None = None,
    ) -> LoadedMappings:
        """Load the files as one set, which replaces any other under that ID.

        With no file, the set holds what the history notes and `dct:isReplacedBy` of `new` say.
        """
        report, sources = Report(self._progress), open_sources(files, encoding)
        with self._folder.write(f"Load the mappings {id}", report) as draft:
            stored = load_mappings(draft, id, sources, old, new, columns or {}, report)
        return LoadedMappings(id, stored.entities, report.warnings)

    def propose(
        self, old: str, new: str, *, id: str | None = None, warn: Warn | None = None
    ) -> Rows:
        """Return proposed mappings for the classes that changed. With `id`, store them too."""
        from kos.mappings.propose import propose_mappings

        report = Report(self._progress)
        if id is None:
            found = propose_mappings(*open_schemes(self._folder.current(), old, new), report)
        else:
            with self._folder.write(f"Propose the mappings {id}", report) as draft:
                before, after = open_schemes(draft, old, new)
                found = propose_mappings(before, after, report)
                save_proposals(draft, id, before.id, after.id, found)
        _pass_warnings(report, warn)
        return [mapping.as_json() for mapping in found]

    def confirm(self, id: str, pairs: Pairs | None = None, *, min_score: float = 0) -> int:
        """Confirm mappings, or with no `pairs` all proposals from a score up. Return how many.

        A pair is an old number with a new one, or with None for all its proposals. One that the
        set lacks is added.
        """
        with self._folder.write(f"Confirm mappings of {id}", Report(self._progress)) as draft:
            return decide(draft, id, Status.CONFIRMED, pairs, min_score)

    def reject(self, id: str, pairs: Pairs | None = None) -> int:
        """Reject mappings, or with no `pairs` all that are still proposed. Return how many."""
        with self._folder.write(f"Reject mappings of {id}", Report(self._progress)) as draft:
            return decide(draft, id, Status.REJECTED, pairs)

    def reclassify(
        self, numbers: Iterable[str], *, old: str, new: str, warn: Warn | None = None
    ) -> Rows:
        """Return the new numbers of each old one, and the reason for any review."""
        from kos.reports.reclassify import Reclassifier

        report, typed = Report(self._progress), list(map(clean, numbers))
        schemes = open_schemes(self._folder.current(), old, new)
        outcomes = Reclassifier(*schemes, report).reclassify(typed)
        _pass_warnings(report, warn)
        return [outcomes[text].as_json() for text in typed]

    def reclassify_catalogue(
        self, catalogue: str, *, old: str, new: str, warn: Warn | None = None
    ) -> Rows:
        """Return the classmarks of a catalogue that change or need review. Nothing is stored."""
        from kos.catalogue.catalogue import Catalogue
        from kos.reports.reclassify import Reclassifier, reclassify_catalogue

        report, state = Report(self._progress), self._folder.current()
        reclassifier = Reclassifier(*open_schemes(state, old, new), report)
        items = reclassify_catalogue(reclassifier, Catalogue(state, catalogue))
        _pass_warnings(report, warn)
        return [item.as_json() for item in items]

    def reclassify_records(
        self,
        file: File | Source,
        output: File,
        *,
        old: str,
        new: str,
        source_code: str | None = None,
        edition: str | None = None,
        encoding: str | None = None,
        warn: Warn | None = None,
    ) -> Json:
        """Write a copy of a MARC file with the new numbers, and return the counts and "items"."""
        from kos.reports.reclassify import Reclassifier
        from kos.reports.reclassify_records import reclassify_records

        report, (source,) = Report(self._progress), open_sources([file], encoding)
        reclassifier = Reclassifier(*open_schemes(self._folder.current(), old, new), report)
        done = reclassify_records(reclassifier, source, Path(output), source_code, edition, report)
        _pass_warnings(report, warn)
        return vars(done) | {"items": [item.as_json() for item in done.items]}

    def sets(self) -> Rows:
        """Return a summary of each set, in the order of their IDs."""
        return [stored.as_json() for stored in list_mapping_sets(self._folder.current())]

    def show(self, id: str) -> Rows:
        """Return the mappings of a set, each with its relation, status and score."""
        return [mapping.as_json() for mapping in MappingSet(self._folder.current(), id).mappings]

    def export(self, id: str, out: IO[bytes], format: str = "sssom") -> None:
        """Write a set to a binary file as "sssom", "jskos", "csv" or "turtle"."""
        export_mappings(MappingSet(self._folder.current(), id), format, out)

    def remove(self, id: str) -> None:
        """Remove a set. Raises `KosError` if there is none."""
        with self._folder.write(f"Remove the mappings {id}", Report(self._progress)) as draft:
            draft.drop(MappingSet(draft, id).dataset)


def _pass_warnings(report: Report, warn: Warn | None) -> None:
    if warn:
        for warning in report.warnings:
            warn(warning)
