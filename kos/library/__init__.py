"""The public Python API, through which commands, jobs and the demo make every change.

`docs/python.md` describes it, and later versions keep it working. Views, catalogues and shelving
are imported on first use, so that simple commands start quickly.
"""

import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import IO, TYPE_CHECKING

from kos.classmarks.assigned import CATALOGUE
from kos.errors import DamagedError, KosError
from kos.formats.prose.cue_words import OwnWords, read_words
from kos.formats.source import Source
from kos.library.accounts import EditorAccounts
from kos.library.values import File, Json, Loaded, LoadedCatalogue, open_sources
from kos.progress import Progress, Report
from kos.schemes.entry import Entry
from kos.schemes.load import read_files, store_scheme
from kos.schemes.scheme import KIND, Scheme, list_schemes
from kos.schemes.search.collections import search_with_collections
from kos.schemes.versions import list_versions
from kos.store.folder import Folder
from kos.store.layout import Layout
from kos.store.privacy.public_store import set_private
from kos.store.query.pool import Workers
from kos.store.query.request import SparqlRequest
from kos.store.triples import format_triples
from kos.store.uris import check_base_url, check_id
from kos.upkeep import maintain

if TYPE_CHECKING:
    import rdflib

    from kos.catalogue.document_list import HitCaption
    from kos.catalogue.double_query import DoubleQuery
    from kos.faceted.editor import ScheduleEditor
    from kos.library.ddc import DeweyNumbers
    from kos.library.mappings import Mappings
    from kos.library.udc import UdcNumbers
    from kos.library.views import Rules, Views
    from kos.releases.release import Released
    from kos.shelving.service import Shelves
    from kos.views.workbench import Derived, Workbench


class Library:
    """A data folder, as Python programs use it.

    A method that reads sees the latest state. One that writes makes one step of the history, which
    `undo` takes back. Whatever is refused raises `KosError`.
    """

    def __init__(
        self, path: File | Folder, base_url: str | None = None, progress: Progress | None = None
    ) -> None:
        """Open a data folder. `base_url` counts only when the first change makes the folder."""
        self._base_url, self._progress = base_url, progress
        if isinstance(path, Folder):  # A server shares the folder that it has open.
            self._path, self._folder = path.path, path
            return
        self._path = Path(path).absolute()
        # A damaged folder is refused by each method instead, so that `verify` can be called.
        with suppress(DamagedError):
            self._folder = maintain(Folder(self._path, base_url))

    @cached_property
    def _folder(self) -> Folder:
        return maintain(Folder(self._path, self._base_url))

    @cached_property
    def _workbench(self) -> "Workbench":
        from kos.views.workbench import Workbench

        return Workbench(self._folder, self._progress)

    @property
    def views(self) -> "Views":
        """The recipes, review lists and amendments of the views."""
        from kos.library.views import Views

        return Views(self._folder, self._workbench)

    @property
    def rules(self) -> "Rules":
        """The abridgment rules."""
        from kos.library.views import Rules

        return Rules(self._workbench)

    @property
    def shelves(self) -> "Shelves":
        """The shelf orders and stored shelf marks of the catalogues."""
        from kos.shelving.service import Shelves

        return Shelves(self._folder, self._progress)

    @property
    def mappings(self) -> "Mappings":
        """The mappings between schemes, such as those from one edition to the next."""
        from kos.library.mappings import Mappings

        return Mappings(self._folder, self._progress)

    @property
    def ddc(self) -> "DeweyNumbers":
        """The taking apart and building of Dewey numbers."""
        from kos.library.ddc import DeweyNumbers

        return DeweyNumbers(self._folder)

    @property
    def udc(self) -> "UdcNumbers":
        """The UDC numbers: their explanations, their documents, and those that are saved."""
        from kos.library.udc import UdcNumbers

        return UdcNumbers(self._folder, self._progress)

    @property
    def accounts(self) -> EditorAccounts:
        """The editors' accounts."""
        return EditorAccounts(self._folder.editors)

    def faceted(self, id: str) -> "ScheduleEditor":
        """Return the editor that builds and changes the faceted schedule `id`."""
        from kos.faceted.editor import ScheduleEditor

        return ScheduleEditor(self._folder, id, self._progress)

    def create(self) -> None:
        """Make the data folder if it does not exist, which fixes its base URL."""
        if not self._folder.exists:
            with self._folder.write("Make the data folder"):
                pass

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
        hierarchy: str | None = None,
    ) -> Loaded:
        """Load the files as one scheme, which replaces any other under that ID.

        `private` marks it in the same step, so that it is never public. A scheme that is
        private already stays so.
        `properties` gives the IRI for each role, and `words` is a file of further cue words.
        `hierarchy` is "numbers" or "stated": whether a class with no parent is placed by number.
        """
        report = Report(self._progress)
        with self._folder.write(f"Load the scheme {id}", report) as draft:
            if private:
                set_private(draft, check_id(id), True)
            scheme = read_files.load(
                draft,
                id,
                open_sources(files, encoding),
                report,
                notation=notation,
                lang=lang,
                title=title,
                columns=columns,
                properties=properties,
                words=_read_cue_words(words),
                hierarchy=hierarchy,
            )
        return Loaded(id, scheme.size, report.warnings)

    def remove_scheme(self, id: str) -> None:
        """Remove a scheme, or a view with its recipe and amendments. Views of it stay."""
        with self._folder.write(f"Remove the scheme {id}", Report(self._progress)) as draft:
            store_scheme.remove(draft, id)

    def make_private(self, id: str) -> None:
        """Show a scheme, and all that holds its text, to editors only."""
        from kos.schemes.visibility import make_private

        make_private(self._folder, id)

    def make_public(self, id: str) -> Json:
        """Show a private scheme to everyone, and return what else that does and does not show.

        "shows_text_of" lists the private schemes that it quotes, and "still_private" those that
        were made from it and stay private.
        """
        from kos.schemes.visibility import make_public

        return asdict(make_public(self._folder, id))

    def load_catalogue(
        self,
        id: str,
        *files: File | Source,
        scheme: str | None = None,
        append: bool = False,
        columns: Mapping[str, str] | None = None,
        encoding: str | None = None,
        restore_zeros: bool | None = None,
    ) -> LoadedCatalogue:
        """Load the files as a catalogue, which replaces any other under that ID unless `append`.

        New documents get their marks on the catalogue's stored shelves. `restore_zeros` says
        whether 4.6 in a table is 004.6, which its column decides by default.
        """
        from kos.catalogue.load import read_files as catalogues

        report, sources = Report(self._progress), open_sources(files, encoding)
        action = f"{'Add to' if append else 'Load'} the catalogue {id}"
        with self._folder.write(action, report) as draft:
            account = catalogues.load(
                draft,
                id,
                sources,
                report,
                append=append,
                scheme=scheme,
                columns=columns,
                restore_zeros=restore_zeros,
            )
            size = draft.dataset(CATALOGUE, id).entities
        return LoadedCatalogue(id, size, report.warnings, **asdict(account))

    def harvest_catalogue(
        self,
        id: str,
        url: str,
        *,
        set: str | None = None,
        prefix: str | None = None,
        full: bool = False,
        scheme: str | None = None,
        columns: Mapping[str, str] | None = None,
    ) -> LoadedCatalogue:
        """Add to a catalogue what an OAI-PMH repository has changed since the last harvest.

        With `full`, all its records are fetched, and replace the catalogue.
        """
        from kos.catalogue.load.harvest import harvest
        from kos.catalogue.load.loader import LoadOptions

        report, options = Report(self._progress), LoadOptions(scheme, columns, are_changes=True)
        size, account = harvest(
            self._folder, id, url, report, options, set_spec=set, prefix=prefix, full=full
        )
        return LoadedCatalogue(id, size, report.warnings, **asdict(account))

    def describe_catalogue(
        self, id: str, *, title: str | None = None, link: str | None = None
    ) -> Json:
        """Set a catalogue's title or link pattern, and return it as `catalogues` does.

        In `link`, `{id}` stands for a document's id. "" removes either. Both outlast later loads.
        """
        from kos.catalogue.catalogue import Catalogue
        from kos.catalogue.description import describe_catalogue

        if title is not None or link is not None:
            with self._folder.write(f"Describe the catalogue {id}") as draft:
                describe_catalogue(draft, id, title, link)
        return Catalogue(self._folder.current(), id).as_json()

    def remove_catalogue(self, id: str) -> None:
        """Remove a catalogue and its stored shelves. Raises `KosError` if there is none."""
        from kos.catalogue.load import read_files as catalogues

        report = Report(self._progress)
        with self._folder.write(f"Remove the catalogue {id}", report) as draft:
            draft.drop(*draft.parts_of(draft.dataset(CATALOGUE, id)))
            catalogues.remove(draft, id, report)

    def catalogues(self) -> list[Json]:
        """Return each catalogue, in the order of their IDs."""
        from kos.catalogue.catalogue import list_catalogues

        return [catalogue.as_json() for catalogue in list_catalogues(self._folder.current())]

    def find(
        self,
        scheme: str,
        notation: str,
        *,
        catalogue: str | None = None,
        offset: int = 0,
        limit: int = 100,
        warn: Callable[[str], object] | None = None,
        **options: str | None,
    ) -> Json:
        """Return the documents about a class ("base") and those that touch on it ("particular").

        `warn` is called with a message if no catalogue has classmarks of the scheme. The options
        `year`, `language`, `words` and `sort` narrow and sort both lists.
        """
        query, caption = self._double_query(scheme, notation, catalogue, warn, options)
        return query.as_json(offset, limit, caption)

    def export_found(
        self,
        scheme: str,
        notation: str,
        csv: IO[bytes],
        *,
        catalogue: str | None = None,
        offset: int = 0,
        limit: int | None = None,
        warn: Callable[[str], object] | None = None,
        **options: str | None,
    ) -> None:
        """Write the documents that `find` finds to a binary file as CSV, all unless limited."""
        from kos.catalogue.result_rows import make_result_rows
        from kos.formats.tables.headers import write_rows

        query, caption = self._double_query(scheme, notation, catalogue, warn, options)
        write_rows(make_result_rows(query, caption, offset, limit), csv)

    def _double_query(
        self,
        scheme: str,
        notation: str,
        catalogue: str | None,
        warn: Callable[[str], object] | None,
        options: Mapping[str, str | None],
    ) -> tuple["DoubleQuery", "HitCaption"]:
        from kos.catalogue.double_query import DoubleQuery
        from kos.catalogue.list_options import ListOptions
        from kos.reports.captions import ClassmarkCaptions

        state = self._folder.current()
        query = DoubleQuery.of_number(state, scheme, notation, catalogue)
        if warn and not query.catalogues:
            warn(f"No catalogue has classmarks of {scheme}")
        caption = ClassmarkCaptions.of_scheme(state, scheme).find_for_hit
        return query.apply(ListOptions.read(**options)), caption

    def search_all(
        self,
        text: str,
        *,
        scheme: str | None = None,
        lang: str | None = None,
        offset: int = 0,
        limit: int = 100,
        **options: str | None,
    ) -> Json:
        """Return the "classes" and "documents" that a text finds, or else another "spelling".

        The options `catalogue`, `year`, `language` and `sort` narrow and sort the documents.
        """
        from kos.catalogue.list_options import ListOptions
        from kos.catalogue.search.results import SearchResults
        from kos.reports.captions import ClassmarkCaptions

        state = self._folder.current()
        found = SearchResults(state, text, scheme, lang, ListOptions.read(**options))
        captions = ClassmarkCaptions.of_scheme(state, scheme or "", lang)
        return found.as_json(offset, limit, captions.find_for_hit)

    def suggest(
        self,
        scheme: str,
        books: Iterable[str],
        *,
        length: int | None = None,
        limit: int = 10,
        lang: str | None = None,
    ) -> Iterator[Json]:
        """Yield the "classes" for each book, best first, by where similar documents are classed.

        A book is written as `title | heading | heading`. `length` cuts the numbers.
        """
        from kos.catalogue.search.suggest import Suggester

        suggester = Suggester(self._folder.current(), scheme, length, lang)
        return (suggester.answer_line(line, limit) for line in books)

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
        all_classes: bool = False,
        draft: bool = False,
    ) -> "Derived":
        """Derive the view `id` from the scheme `full`, and store its recipe.

        `frame` is a scheme's ID, a file of numbers, or the numbers themselves. A `draft` is seen
        only by editors, and reaches readers through `release`.
        """
        from kos.views.derive import read_mappings
        from kos.views.recipe import Recipe
        from kos.views.recipe_file import RecipeFile

        source, report = Scheme(self._folder.current(), full), Report(self._progress)
        is_scheme = isinstance(frame, str) and source.state.find(KIND, frame)
        recipe = Recipe(
            source=full,
            title=title,
            numbers=None if frame is None or is_scheme else _read_frame_numbers(source, frame),
            frame_scheme=str(frame) if is_scheme else None,
            depth=depth,
            length=length,
            all_classes=all_classes,
            all_index_terms=all_index_terms,
            words=_read_cue_words(words),
            expand=tuple(expand),
            contract=tuple(contract),
            usage=usage,
            min_documents=min_documents,
            size=size,
            translate=translate,
            translation=translation,
            source_language=source_language,
            without_rules=tuple(without_rules),
            mappings=read_mappings(source, id, open_sources(mappings), report),
        )
        return self._workbench.derive(RecipeFile(id, recipe), report, as_draft=draft)

    def derive_again(self, id: str) -> "Derived":
        """Derive a view again by its stored recipe, and apply its amendments."""
        return self._workbench.derive_again(id)

    def release(
        self, draft: str, id: str, *, version: str | None = None, force: bool = False
    ) -> "Released":
        """Check the view `draft`, and publish it as the next version of the scheme `id`.

        `force` releases it in spite of open review items and what the checks find.
        """
        from kos.releases.release import release

        return release(self._folder, draft, id, version, force, Report(self._progress))

    def releases(self, id: str) -> list[Json]:
        """Return the releases of a scheme, latest first. Methods that read take their "id"."""
        scheme = Scheme(self._folder.current(), id)
        versions = list_versions(scheme.state, scheme.version.scheme_id) if scheme.version else []
        return [version.as_json() for version in versions]

    def release_changes(self, id: str) -> list[Json]:
        """Return the classes that a release added, changed, dropped or restored."""
        from kos.releases.changes import list_changes

        return [change.as_json() for change in list_changes(Scheme(self._folder.current(), id))]

    def schemes(self) -> list[Json]:
        """Return each scheme and view, in the order of their IDs."""
        return [scheme.as_json() for scheme in list_schemes(self._folder.current())]

    def entry(self, id: str, notation: str, lang: str | None = None) -> Json:
        """Return the entry of the class with that number or URI."""
        return self._entry(id, notation, lang).as_json()

    def printed_entry(self, id: str, notation: str, lang: str | None = None) -> str:
        """Return the entry of a class as a printed schedule would show it."""
        return str(self._entry(id, notation, lang))

    def _entry(self, id: str, notation: str, lang: str | None) -> Entry:
        scheme = Scheme(self._folder.current(), id, lang)
        return Entry(scheme, scheme.get(notation))

    def search(self, id: str, text: str, lang: str | None = None, limit: int = 50) -> list[Json]:
        """Return the classes and collections that match a number or words, best first."""
        hits = search_with_collections(Scheme(self._folder.current(), id, lang), text, limit)
        return [hit.as_json() for hit in hits]

    def graph(self, id: str) -> "rdflib.Graph":
        """Return a copy of a scheme's triples."""
        import rdflib

        scheme = Scheme(self._folder.current(), id)
        statements = scheme.state.engine.statements(scheme.dataset.graph)
        lines = format_triples(statements)
        return rdflib.Graph(identifier=scheme.dataset.graph.value).parse(data=lines, format="nt")

    def query(self, sparql: str) -> Json | str:
        """Run a query within the endpoint's limits. Return JSON results, or Turtle for a graph."""
        state = self._folder.current()
        request = SparqlRequest(sparql, f"{state.addresses.base_url}sparql")
        response = self._workers.ask(state, request)
        text = response.body.decode()
        return json.loads(text) if response.media_type == request.results_type else text

    @cached_property
    def _workers(self) -> Workers:
        return Workers()

    def history(self) -> list[Json]:
        """Return the changes to the data folder, latest first."""
        return [asdict(change) for change in self._folder.history()]

    def undo(self, latest: int | None = None) -> str:
        """Take back the latest change that still stands, and return its description.

        With `latest`, it is refused if the history has gone on since the change with that number.
        """
        return self._folder.undo(latest, Report(self._progress))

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
        """Move every URI that kos minted to another base URL."""
        from kos.views.view import keep_views_current

        base_url = check_base_url(base_url)
        if not self._folder.exists:
            raise KosError("Nothing is loaded yet. Give the first load a base URL instead")
        report = Report(self._progress)
        with self._folder.write(f"Move to {base_url}", report) as draft, keep_views_current(draft):
            draft.rebase(base_url)

    def publish(
        self,
        endpoint: str,
        *,
        update_endpoint: str | None = None,
        user: str | None = None,
        password: str | None = None,
        private: bool = False,
    ) -> Json:
        """Copy the changed graphs to a SPARQL 1.1 server, and return what became of each.

        Private schemes and their views are sent only if `private` is true.
        """
        from kos.store.remote.client import Endpoint
        from kos.store.remote.publish import publish
        from kos.store.snapshots import Snapshot

        state, report = self._folder.current(), Report(self._progress)
        if not isinstance(state, Snapshot):
            raise KosError(f"{self._path} holds nothing to publish")
        engine = Endpoint.at(endpoint, update_endpoint, user, password)
        published = publish(state, state.private_graphs, engine, report, private=private)
        return {**asdict(published), "warnings": report.warnings}


def folder_of(library: Library) -> Folder:
    """Return the data folder behind a library, for kos's own pages and commands to read from."""
    return library._folder


def _read_cue_words(file: File | Source | None) -> OwnWords:
    return read_words(open_sources([file])[0]) if file else {}


def _read_frame_numbers(full: Scheme, given: File | Iterable[str]) -> tuple[str, ...]:
    """Return the numbers of a frame that is given as a file, or as the numbers themselves."""
    from kos.formats.tables.frame_file import read_frame

    if not isinstance(given, str | os.PathLike):
        return tuple(given)
    if not Path(given).exists():
        raise KosError(f"The frame {os.fspath(given)!r} is neither a scheme nor a file")
    return tuple(read_frame(Source(Path(given)), full.system.name, full.read_captions_by_number()))
