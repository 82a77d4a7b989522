"""The public Python API. The command line calls nothing else for what is here.

Views, catalogues and shelving are imported on first use, so that simple commands start quickly.
"""

import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kos.classmarks.assigned import CATALOGUE
from kos.errors import DamagedError, KosError
from kos.formats.prose.cue_words import OwnWords, read_words
from kos.formats.source import Source
from kos.progress import Progress, Report
from kos.schemes.entry import Entry
from kos.schemes.load import read_files, store_scheme
from kos.schemes.scheme import KIND, Scheme, list_schemes
from kos.schemes.search.by_words import search
from kos.store.draft import Draft
from kos.store.folder import Folder
from kos.store.layout import Layout
from kos.store.privacy.public_store import set_private
from kos.store.query.pool import Workers
from kos.store.query.request import SparqlRequest
from kos.store.uris import check_base_url, check_id

if TYPE_CHECKING:
    import rdflib

    from kos.views.workbench import Derived

File = str | os.PathLike[str]
Json = dict[str, Any]


@dataclass(frozen=True)
class Loaded:
    id: str
    classes: int
    warnings: list[str]


@dataclass(frozen=True)
class LoadedCatalogue:
    id: str
    documents: int
    warnings: list[str]


class Library:
    """A data folder. Reading sees the latest state; each change is one step of its history."""

    def __init__(
        self, path: File, base_url: str | None = None, progress: Progress | None = None
    ) -> None:
        """`base_url` counts only when the folder is first made."""
        self._path, self._base_url, self._progress = Path(path).absolute(), base_url, progress
        # A damaged folder is refused by each method instead, so that `verify` can be called.
        with suppress(DamagedError):
            self._folder = Folder(self._path, base_url)

    @cached_property
    def _folder(self) -> Folder:
        return Folder(self._path, self._base_url)

    def load_scheme(
        self,
        id: str,
        *files: File | Source,
        notation: str | None = None,
        lang: str | None = None,
        title: str | None = None,
        columns: Mapping[str, str] | None = None,
        encoding: str | None = None,
        private: bool = False,
        properties: Mapping[str, str] | None = None,
        words: File | Source | None = None,
    ) -> Loaded:
        """Reads the files as one scheme, which replaces any other under that ID.

        `private` marks it in the same step, so that it is never public. False leaves a mark.
        `properties` gives the IRI for each role, and `words` is a file of further cue words.
        """
        report = Report(self._progress)
        with self._folder.write(f"Load the scheme {id}", report) as draft:
            if private:
                set_private(draft, check_id(id), True)
            scheme = read_files.load(
                draft,
                id,
                _sources(files, encoding),
                report,
                notation=notation,
                lang=lang,
                title=title,
                columns=columns,
                properties=properties,
                words=_cue_words(words),
            )
            _index_catalogues(draft)
        return Loaded(id, scheme.size, report.warnings)

    def remove_scheme(self, id: str) -> None:
        """With its recipe and amendments, if it is a view. Views of it stay."""
        with self._folder.write(f"Remove the scheme {id}", Report(self._progress)) as draft:
            store_scheme.remove(draft, id)
            _index_catalogues(draft)

    def load_catalogue(
        self,
        id: str,
        *files: File | Source,
        scheme: str | None = None,
        append: bool = False,
        columns: Mapping[str, str] | None = None,
        encoding: str | None = None,
    ) -> LoadedCatalogue:
        """Replaces any other under that ID, unless `append`. New documents get shelf marks."""
        from kos.catalogue import read_files as catalogues

        report, sources = Report(self._progress), _sources(files, encoding)
        action = f"{'Add to' if append else 'Load'} the catalogue {id}"
        with self._folder.write(action, report) as draft:
            catalogue = catalogues.load(
                draft, id, sources, report, scheme=scheme, columns=columns, append=append
            )
            _index_catalogues(draft)
            if draft.datasets("shelf"):
                from kos.shelving.assign_marks import mark_new_documents

                mark_new_documents(draft, catalogue, report)
        return LoadedCatalogue(id, catalogue.size, report.warnings)

    def remove_catalogue(self, id: str) -> None:
        """With its shelves."""
        from kos.catalogue import read_files as catalogues

        report = Report(self._progress)
        with self._folder.write(f"Remove the catalogue {id}", report) as draft:
            draft.drop(*draft.parts_of(draft.dataset(CATALOGUE, id)))
            catalogues.remove(draft, id, report)

    def find(
        self,
        scheme: str,
        notation: str,
        *,
        catalogue: str | None = None,
        offset: int = 0,
        limit: int = 100,
    ) -> Json:
        """The documents about a class, under "base", and those that touch on it."""
        from kos.catalogue.double_query import DoubleQuery

        query = DoubleQuery.of_number(self._folder.current(), scheme, notation, catalogue)
        return query.as_json(offset, limit)

    def abridge(
        self,
        full: str,
        id: str,
        *,
        frame: File | Iterable[str] | None = None,
        depth: int | None = None,
        expand: Iterable[str] = (),
        contract: Iterable[str] = (),
        mappings: Iterable[File] = (),
        title: str | None = None,
        usage: str | None = None,
        min_documents: int | None = None,
        size: int | None = None,
        translate: str | None = None,
        translation: str | None = None,
        source_language: str | None = None,
        without_rules: Iterable[str] = (),
        length: int | None = None,
        all_index_terms: bool = False,
        words: File | Source | None = None,
    ) -> "Derived":
        """Derives the view `id`. `frame` is a scheme's ID, a file of numbers, or the numbers."""
        from kos.views.derive import read_mappings
        from kos.views.recipe import Recipe
        from kos.views.recipe_file import RecipeFile
        from kos.views.workbench import Workbench

        source, report = Scheme(self._folder.current(), full), Report(self._progress)
        is_scheme = isinstance(frame, str) and source.state.find(KIND, frame)
        recipe = Recipe(
            source=full,
            title=title,
            numbers=None if frame is None or is_scheme else _numbers(source, frame),
            frame_scheme=str(frame) if is_scheme else None,
            depth=depth,
            length=length,
            all_index_terms=all_index_terms,
            words=_cue_words(words),
            expand=tuple(expand),
            contract=tuple(contract),
            usage=usage,
            min_documents=min_documents,
            size=size,
            translate=translate,
            translation=translation,
            source_language=source_language,
            without_rules=tuple(without_rules),
            mappings=read_mappings(source, id, _sources(mappings), report),
        )
        return Workbench(self._folder).derive(RecipeFile(id, recipe), report)

    def derive_again(self, id: str) -> "Derived":
        """By the view's own recipe, and with its amendments."""
        from kos.views.workbench import Workbench

        return Workbench(self._folder, self._progress).derive_again(id)

    def schemes(self) -> list[Json]:
        """Each scheme and view, by ID."""
        return [scheme.as_json() for scheme in list_schemes(self._folder.current())]

    def entry(self, id: str, notation: str, lang: str | None = None) -> Json:
        """The class with that number or URI."""
        return self._entry(id, notation, lang).as_json()

    def printed_entry(self, id: str, notation: str, lang: str | None = None) -> str:
        return str(self._entry(id, notation, lang))

    def _entry(self, id: str, notation: str, lang: str | None) -> Entry:
        scheme = Scheme(self._folder.current(), id, lang)
        return Entry(scheme, scheme.get(notation))

    def search(self, id: str, text: str, lang: str | None = None, limit: int = 50) -> list[Json]:
        """Classes by number or words, best first."""
        hits = search(Scheme(self._folder.current(), id, lang), text, limit)
        return [hit.as_json() for hit in hits]

    def graph(self, id: str) -> "rdflib.Graph":
        """A copy of a scheme's triples."""
        import rdflib

        scheme = Scheme(self._folder.current(), id)
        statements = scheme.state.engine.statements(scheme.dataset.graph)
        lines = "".join(f"{subject} {link} {value} .\n" for subject, link, value in statements)
        return rdflib.Graph(identifier=scheme.dataset.graph.value).parse(data=lines, format="nt")

    def query(self, sparql: str) -> Json | str:
        """SPARQL JSON results, or Turtle for a graph. The endpoint's limits hold."""
        state = self._folder.current()
        question = SparqlRequest(sparql, f"{state.addresses.base_url}sparql")
        answer = self._workers.ask(state, question)
        text = answer.body.decode()
        return json.loads(text) if answer.media_type == question.results_type else text

    @cached_property
    def _workers(self) -> Workers:
        return Workers()

    def history(self) -> list[Json]:
        """Latest first."""
        return [vars(change) for change in self._folder.history()]

    def undo(self) -> str:
        """Takes back the latest change that still stands, and says which that was."""
        return self._folder.undo()

    def backup(self, path: File) -> None:
        """Copy the current state to a new data folder. Raises unless the copy is sound."""
        from kos.views.rules.runner import find_damaged_rules

        if damaged := find_damaged_rules(self._path):
            raise damaged[0]
        self._folder.backup(Path(path), Report(self._progress))

    def verify(self, *, repair: bool = False) -> Json:
        """Check the data folder, and return what is wrong with it. "ok" says if it is sound.

        `repair` goes back to the newest sound snapshot, and lists under "lost" what that loses.
        """
        from kos.store.recovery.repair import repair_folder
        from kos.store.recovery.verify import verify_folder
        from kos.views.rules.runner import find_damaged_rules

        work = repair_folder if repair else verify_folder
        return work(Layout(self._path), find_damaged_rules, Report(self._progress)).as_json()

    def rebase(self, base_url: str) -> None:
        """Moves every URI that kos minted under another base URL."""
        from kos.views.view import keep_views_current

        base_url = check_base_url(base_url)
        if not self._folder.exists:
            raise KosError("Nothing is loaded yet. Give the first load a base URL instead")
        report = Report(self._progress)
        with self._folder.write(f"Move to {base_url}", report) as draft, keep_views_current(draft):
            draft.rebase(base_url)


def _cue_words(file: File | Source | None) -> OwnWords:
    return read_words(_sources([file])[0]) if file else {}


def _sources(files: Iterable[File | Source], encoding: str | None = None) -> list[Source]:
    return [f if isinstance(f, Source) else Source(Path(f), encoding=encoding) for f in files]


def _index_catalogues(draft: Draft) -> None:
    """Those that changed, so that no reader waits for it."""
    if draft.datasets(CATALOGUE):
        from kos.catalogue import read_files as catalogues
        from kos.udc.search import index as compounds

        catalogues.build_indexes(draft)
        compounds.build_indexes(draft)


def _numbers(full: Scheme, given: File | Iterable[str]) -> tuple[str, ...]:
    from kos.formats.tables.frame_file import read_frame

    if not isinstance(given, str | os.PathLike):
        return tuple(given)
    if not Path(given).exists():
        raise KosError(f"The frame {os.fspath(given)!r} is neither a scheme nor a file")
    return tuple(read_frame(Source(Path(given)), full.system.name))
