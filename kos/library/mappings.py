"""`library.mappings`: the mappings between two schemes, such as two editions."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import IO

from kos.formats.source import Source
from kos.library.values import File, Json, open_sources
from kos.mappings.export import export_mappings
from kos.mappings.load import load_mappings
from kos.mappings.mapping_set import MappingSet, list_mapping_sets
from kos.progress import Progress, Report
from kos.store.folder import Folder

Rows = list[Json]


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
