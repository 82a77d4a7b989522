"""Small catalogues written inside a test."""

import csv
from itertools import count

from kos import Library
from kos.catalogue.double_query import SIDES, DoubleQuery
from kos.catalogue.load import read_files
from kos.formats.source import Source
from kos.progress import Report
from kos.store.folder import Folder
from kos.upkeep import maintain


class Shelves:
    """A data folder, and the files that a test loads into it."""

    def __init__(self, path, base_url=None):
        path.mkdir(exist_ok=True)
        self.path = path / "data"
        self.folder, self.library = (
            maintain(Folder(self.path, base_url)),
            Library(self.path, base_url),
        )
        self._files = (path / f"file-{number}" for number in count())

    @property
    def state(self):
        return self.folder.current()

    def table(self, header, rows):
        path = next(self._files).with_suffix(".csv")
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([header.split(), *rows])
        return path

    def marc(self, *records):
        """A record is a list of .mrk fields. Its 001 counts from 1."""
        path = next(self._files).with_suffix(".mrk")
        lines = []
        for id, fields in enumerate(records, 1):
            lines += ["=LDR  00000nam a2200000 a 4500", f"=001  {id}", f"=245  00$aBook {id}"]
            lines += [*(f"={field}" for field in fields), ""]
        path.write_text("\n".join(lines), encoding="utf-8")
        return path

    def scheme(self, id, classes, notation=None):
        """A class is `NUMBER` or `NUMBER<PARENT`, and the hierarchy is just as given."""
        path = next(self._files).with_suffix(".ttl")
        pairs = [text.partition("<")[::2] for text in classes.split()]
        uris = {number: f"<urn:{id}:{number.encode().hex()}>" for number, _ in pairs}
        lines = ["@prefix : <http://www.w3.org/2004/02/skos/core#> ."]
        for number, parent in pairs:
            above = f"; :broader {uris[parent]}" if parent else ""
            text = number.replace('"', '\\"')
            lines.append(
                f'{uris[number]} a :Concept ; :notation "{text}" ; :prefLabel "Class {text}"@en '
                f"{above} ."
            )
        path.write_text("\n".join(lines), encoding="utf-8")
        return self.library.load_scheme(id, path, notation=notation)

    def load(self, id, *files, **options):
        """Gives the warnings."""
        report = Report()
        with self.folder.write(f"Load {id}", report) as draft:
            read_files.load(draft, id, [Source(file) for file in files], report, **options)
        return report.warnings

    def classed(self, id, scheme, *, append=False, **classmarks):
        """Loads documents whose ids are the keywords."""
        rows = [(key, f"Title {key}", mark, f"Topic {key}") for key, mark in classmarks.items()]
        file = self.table("id title classmark subjects", rows)
        return self.load(id, file, scheme=scheme, append=append)

    def remove(self, id):
        with self.folder.write(f"Remove {id}", Report()) as draft:
            read_files.remove(draft, id, Report())

    def find(self, scheme, notation):
        """The ids of both lists, as in "a b | c"."""
        query = DoubleQuery.of_number(self.state, scheme, notation)
        lists = (" ".join(hit.record.id for hit in query.hits(side)) for side in SIDES)
        return " | ".join(lists).strip()

    def contents(self):
        """Each graph's statements, and what the register says of it but for its version."""
        state = self.state
        found = {}
        for dataset in state.datasets():
            statements = set(state.engine.statements(dataset.graph))
            assert dataset.triples == len(statements), dataset
            facts = {k: v for k, v in dataset.facts.items() if k != "derivedFromVersions"}
            found[dataset.kind, dataset.id] = statements, dataset.entities, facts
        return found
