"""What the public API does across several parts."""

import ast
import doctest
import importlib.util
import inspect
import re
import shutil

import pytest

from kos import KosError
from kos.shelving.service import Shelves
from kos.shelving.shelf import list_shelves
from support import ROOT, engines
from support.oai import serve_repository

MANUAL = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
#: The modules whose functions and classes change a data folder.
WRITERS = (
    "kos.faceted.editor",
    "kos.schemes.visibility",
    "kos.shelving.service",
    "kos.store.accounts",
    "kos.store.remote.publish",
    "kos.udc.saved",
    "kos.views.rules.rulebook",
    "kos.views.workbench",
)


@pytest.fixture
def books(library, tmp_path):
    def load(*rows, **options):
        (tmp_path / "b.csv").write_text("\n".join(["id,title,classmark,subjects", *rows]))
        return library.load_catalogue("books", tmp_path / "b.csv", scheme="ddc", **options)

    (tmp_path / "s.csv").write_text("notation,caption\n500,Science\n510,Sums\n")
    library.load_scheme("full", tmp_path / "s.csv")
    load("1,Algebra,512,Sums", "2,Stars,523,Sky")
    return load


def kinds(folder):
    return {dataset.kind for dataset in folder.current().datasets()}


def test_documents_are_found_and_new_ones_get_shelf_marks(library, folder, books):
    Shelves(folder).mark("books")
    assert books("3,Geometry,516,Sums", append=True).documents == 3
    assert [hit["id"] for hit in library.find("full", "510")["base"]["documents"]] == ["1", "3"]
    assert [shelf.dataset.entities for shelf in list_shelves(folder.current())] == [3]


def test_removing_takes_along_what_only_served_it(library, folder, books):
    Shelves(folder).mark("books")
    library.abridge("full", "short", depth=1)
    library.remove_catalogue("books")
    assert kinds(folder) == {"scheme", "recipe"}
    library.remove_scheme("full")
    assert [scheme["id"] for scheme in library.schemes()] == ["short"]
    library.remove_scheme("short")
    assert kinds(folder) == set()


def test_a_scheme_loaded_as_private_is_never_public(library, folder, tmp_path):
    (tmp_path / "s.csv").write_text("notation,caption\n500,Science\n")
    library.load_scheme("licensed", tmp_path / "s.csv", private=True)
    assert len(library.history()) == 1
    assert folder.current().public.datasets() == []


def test_the_examples_of_the_manual_run(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "kos" / "demo", tmp_path / "kos" / "demo")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "engine").mkdir()
    with engines.oxigraph(tmp_path / "engine") as engine, serve_repository() as repository:
        repository.put(1, "Owls")
        names = {"server": engine.query.removesuffix("/query"), "repository": repository.url}
        examples = doctest.DocTestParser().get_doctest(MANUAL, names, "python.md", "", 0)
        failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert failed == 0 and attempted > 50


@pytest.mark.parametrize(
    "part", ["", "views", "rules", "mappings", "udc", "shelves", "accounts", "faceted"]
)
def test_the_manual_gives_every_method_with_its_parameters_and_an_example(library, part):
    owner, heading = (getattr(library, part), f"library.{part}") if part else (library, "library")
    if part == "faceted":
        owner, heading = owner("garden"), f"{heading}(id)"
    tables = re.findall(rf"\| Method of `{re.escape(heading)}` .*?\n\n", MANUAL, re.DOTALL)
    documented = set(re.findall(r"`(\w+\([\w*, ]*\))`", "".join(tables)))
    examples = "".join(example.source for example in doctest.DocTestParser().get_examples(MANUAL))

    offered = set()
    for name, method in inspect.getmembers(type(owner), inspect.isfunction):
        if not name.startswith("_") and name != "faceted":
            _, *parameters = inspect.signature(method).parameters.values()
            names = [re.match(r"[*\w]+", str(parameter))[0] for parameter in parameters]
            offered.add(f"{name}({', '.join(names)})")
            assert f".{name}(" in examples
    assert offered == documented


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda it: it.views.amend("short", "polish", "500", author="ed"), "no action 'polish'"),
        (lambda it: it.views.amend("short", "keep", author="ed"), "number of the class"),
        (lambda it: it.views.preview("short", "add-note", "500", time="now"), "no 'time'"),
        (lambda it: it.udc.save({"1": {"no tag": "Philosophy"}}), "not a language tag"),
        (lambda it: it.udc.save({"1": {"en": " "}}), "is empty"),
        (lambda it: it.udc.save({"1": {}, "94(": {}}), r"94\("),
        (lambda it: it.udc.remove(), "No number"),
    ],
)
def test_a_wrong_call_is_refused_and_changes_nothing(library, abridged, call, message):
    abridged("500 Science\n510 Sums", "500")
    with pytest.raises(KosError, match=message):
        call(library)
    assert len(library.history()) == 2


def test_changing_a_result_changes_nothing_in_the_library(library):
    library.udc.save({"1": {"en": "Philosophy"}})[0]["descriptions"].clear()
    library.history()[0].clear()
    assert library.udc.saved()[0]["descriptions"] == {"en": "Philosophy"}
    assert library.history()[0]["number"] == 1


def find_writes(node):
    """Yields the code under a node that opens a transaction, or reaches something that does."""
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    if (
        (isinstance(node, ast.withitem) and ".write(" in ast.unparse(node))
        or (isinstance(node, ast.Attribute) and node.attr in ("editors", "restore"))
        or (isinstance(node, ast.Import | ast.ImportFrom) and imports_a_writer(node))
    ):
        yield ast.unparse(node)
    for child in ast.iter_child_nodes(node):
        yield from find_writes(child)


def imports_a_writer(node):
    package = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
    return any(f"{package}{alias.name}".startswith(WRITERS) for alias in node.names)


def test_commands_jobs_and_the_demo_write_only_through_library():
    def writes(*patterns):
        files = [file for pattern in patterns for file in ROOT.glob(pattern)]
        return [code for file in files for code in find_writes(ast.parse(file.read_bytes()))]

    assert all(importlib.util.find_spec(module) for module in WRITERS)
    assert len(writes("kos/library/*.py")) > 10
    assert writes("kos/cli/**/*.py", "kos/demo/*.py", "kos/jobs.py") == []
