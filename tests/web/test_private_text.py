"""Random sequences of changes, beside a model that knows where the private text has gone."""

import random
from copy import deepcopy
from dataclasses import dataclass, field
from urllib.request import urlopen

import pytest

from kos import KosError, Library
from kos.faceted.editor import ScheduleEditor
from kos.progress import Report
from kos.schemes.visibility import make_private, make_public
from kos.store.folder import Folder
from kos.store.remote.client import Endpoint
from kos.store.remote.engine import RemoteSource
from kos.store.remote.publish import publish
from kos.views.amendments.model import Action, Amendment
from kos.views.workbench import Workbench
from kos.web import create_app
from support import engines
from support.editors import add_editor
from support.visitors import EVERYTHING, find_word

WORD = "Zymurgy"
VIEWS = ["a", "b", "c"]
RELEASES = ["r", "s"]
SEED = 2


@dataclass
class Model:
    #: For each scheme, whether it may hold the word.
    secret: dict = field(default_factory=dict)
    #: For each view, the schemes that its recipe names.
    inputs: dict = field(default_factory=dict)
    #: For each view that was amended, whether its amendments may hold the word.
    amended: dict = field(default_factory=dict)
    drafts: set = field(default_factory=set)
    #: The releases that follow one with the word. They are hidden if they keep a class of it.
    doubtful: set = field(default_factory=set)

    @property
    def hidden(self):
        return {id for id, secret in self.secret.items() if secret} | self.drafts

    @property
    def harmless(self):
        return self.secret.keys() - self.hidden - self.doubtful - {"ddc"}

    def draw_on(self, id, inputs):
        """What is made from a draft is a draft."""
        for known in (self.drafts, self.doubtful):
            if not known.isdisjoint(inputs):
                known.add(id)

    def derive(self, id, inputs):
        self.secret[id] = any(self.secret.get(i) for i in inputs) or self.amended.get(id, False)
        self.inputs[id] = inputs
        self.draw_on(id, inputs)
        if id in self.amended:
            self.amended[id] = self.secret[id]

    def forget(self, id):
        for known in (self.secret, self.inputs, self.amended):
            known.pop(id, None)
        self.drafts.discard(id)
        self.doubtful.discard(id)


class Site:
    """A data folder and its model. It is also the source of an app, across restored backups."""

    def __init__(self, path, seed):
        self.path, self.chance, self.log = path, random.Random(seed), []
        self.model, self.earlier = Model(), []
        self.use(path / "data")
        for name, word in (("secret", WORD), ("open", "Gardens")):
            header = "notation,caption@en,caption@de,including,index terms,parent\n"
            rows = [("500", ""), ("510", "500"), ("511", "510")]
            lines = (
                f"{n},{word} {n},{word} de {n},{word} topic,{word} term,{p}\n" for n, p in rows
            )
            (path / f"{name}.csv").write_text(header + "".join(lines))
        (path / "books.csv").write_text("id,title,classmark\n1,A book,500\n2,Another,511\n")
        self.library.load_catalogue("books", path / "books.csv", scheme="ddc")
        self.load_licensed()
        self.load("open")
        for id, source in (("a", "ddc"), ("b", "a")):
            self.library.abridge(source, id, depth=2)
            self.model.derive(id, [source])

    def use(self, path):
        self.folder, self.library = Folder(path), Library(path)

    def current(self):
        return self.folder.current()

    def pick(self, ids):
        if not ids:
            raise KosError("There is none to choose")
        self.log.append(id := self.chance.choice(sorted(ids)))
        return id

    def step(self):
        """Make one change that kos accepts."""
        changes = [self.derive, self.derive_from_open, self.amend] * 3
        changes += [self.draft, self.release] * 3
        changes += [self.load, self.load_licensed, self.rebase]
        changes += [self.derive_again, self.build, self.remove, self.rebase, self.undo]
        changes += [self.restore, self.replace_licensed]
        while True:
            change, before = self.chance.choice(changes), deepcopy(self.model)
            self.log.append(change.__name__)
            try:
                change()
            except KosError:
                self.log.append("refused")
                continue
            if change not in (self.undo, self.restore, self.replace_licensed):
                self.earlier.append(before)
            return

    def load_licensed(self):
        self.library.load_scheme("ddc", self.path / "secret.csv", notation="ddc", private=True)
        if self.model.secret.get("ddc") is False:
            # Marking an ID also hides the views of what it named before.
            for known in (self.model.secret, self.model.amended):
                known.update(dict.fromkeys(known.keys() - {"open"}, True))
        self.model.secret["ddc"] = True

    def replace_licensed(self):
        """An open edition takes the licensed one's ID, and is published."""
        self.load("ddc")
        make_public(self.folder, "ddc")
        self.earlier.clear()

    def load(self, id=None):
        id = id or self.pick(["open", *VIEWS])
        self.library.load_scheme(id, self.path / "open.csv", notation="ddc")
        self.model.forget(id)
        self.model.secret[id] = False

    def derive(self):
        id, source, other = self.pick(VIEWS), *(self.pick(self.model.secret) for _ in range(2))
        role = self.pick(["none", "nothing", "frame", "translation"])
        options = {
            "frame": {"frame": other},
            "translation": {"depth": 2, "translate": "de", "translation": other},
        }
        self.library.abridge(source, id, **options.get(role, {"depth": 2}))
        self.model.derive(id, [source, other] if role in options else [source])

    def derive_from_open(self):
        self.library.abridge("open", id := self.pick(VIEWS), depth=2)
        self.model.derive(id, ["open"])

    def draft(self):
        id, source = self.pick(VIEWS), self.pick(self.model.secret)
        self.library.abridge(source, id, depth=self.pick([1, 2, 3]), draft=True)
        self.model.derive(id, [source])
        self.model.drafts.add(id)

    def release(self):
        view, id = self.pick(self.model.inputs), self.pick(RELEASES)
        self.library.release(view, id, force=True)
        if self.model.secret.get(id) or view in self.model.doubtful:
            self.model.doubtful.add(id)
        self.model.secret[id] = self.model.secret[view]

    def derive_again(self):
        id = self.pick(self.model.inputs)
        self.library.derive_again(id)
        self.model.derive(id, self.model.inputs[id])

    def amend(self):
        id = self.pick(self.model.inputs)
        topic = Amendment(Action.ADD_TOPIC, "500", text=f"Topic {len(self.log)}")
        Workbench(self.folder).amend(id, [topic], "editor")
        self.model.secret[id] |= any(self.model.secret.get(i) for i in self.model.inputs[id])
        self.model.amended[id] = self.model.secret[id]
        self.model.draw_on(id, self.model.inputs[id])

    def build(self):
        id, source = self.pick(VIEWS), self.pick(self.model.secret)
        ScheduleEditor(self.folder, id).build_from(source, symbol="7", afresh=True)
        self.model.forget(id)
        self.model.secret[id] = self.model.secret[source]
        self.model.draw_on(id, [source])

    def remove(self):
        id = self.pick(self.model.secret.keys() - {"open", "ddc"})
        self.library.remove_scheme(id)
        self.model.forget(id)

    def rebase(self):
        self.library.rebase(f"http://site{len(self.log)}.example/")

    def undo(self):
        self.pick(range(len(self.earlier)))
        self.library.undo()
        self.model = self.earlier.pop()

    def restore(self):
        self.library.backup(copy := self.path / f"backup-{len(self.log)}")
        self.use(copy)
        self.earlier.clear()


@pytest.fixture(scope="module")
def engine(tmp_path_factory):
    with engines.oxigraph(tmp_path_factory.mktemp("engine")) as server:
        yield server


def publish_to(engine, site, private=False):
    endpoint = Endpoint.at(engine.query, engine.update, None, None)
    publish(site.current(), site.folder.list_private_graphs(), endpoint, Report(), private=private)
    return endpoint


def visit(client, site, ids, headers=None):
    return find_word(client, WORD, ids, site.current().addresses.base_url, headers)


def test_no_sequence_of_changes_shows_private_text_to_a_visitor(tmp_path, engine):
    site = Site(tmp_path, SEED)
    client = create_app(site).test_client()
    for _ in range(6):
        site.step()
        ids = sorted(site.model.hidden)
        ids += [f"{id}@1" for id in RELEASES if id in site.model.doubtful | site.model.hidden]
        assert visit(client, site, ["open", *ids]) == set(), site.log
        # Nor is anything kept from visitors without need.
        shown = {scheme.id for scheme in site.current().public.datasets("scheme")}
        assert site.model.harmless <= shown, site.log
        publish_to(engine, site)
        with urlopen(engine.query.replace("/query", "/store")) as everything:
            assert WORD.encode() not in everything.read(), site.log


@pytest.mark.parametrize("seed", [3, 8])
def test_no_long_sequence_puts_private_text_in_the_public_store(tmp_path, seed):
    site = Site(tmp_path, seed)
    for _ in range(20):
        site.step()
        public = site.current().public
        assert not any(WORD in str(quad) for quad in public.engine.store), site.log
        shown = {scheme.id for scheme in public.datasets("scheme")}
        assert site.model.harmless <= shown, site.log
        assert site.model.drafts.isdisjoint(graph.id for graph in public.datasets()), site.log


def test_no_route_or_engine_shows_a_draft_of_open_text(tmp_path, engine):
    site = Site(tmp_path, 0)
    site.library.abridge("open", "c", depth=2, draft=True)
    site.library.release("c", "r")
    site.library.views.amend("c", "recaption", "500", text="Unreleased", author="ann")
    client, base_url = create_app(site).test_client(), site.current().addresses.base_url
    assert find_word(client, "Unreleased", ["c", "r", "open"], base_url) == set()
    assert "Gardens" in client.get("/browse/r/500").text
    publish_to(engine, site, private=True)
    with urlopen(engine.query.replace("/query", "/store")) as response:
        everything = response.read().decode()
    assert WORD in everything and "Unreleased" not in everything and "/scheme/c" not in everything


def test_the_search_finds_the_word_where_an_editor_gets_it(tmp_path):
    site = Site(tmp_path, 0)
    client = create_app(site.folder).test_client()
    found = visit(client, site, ["a", "open"], add_editor(site.folder.path))
    assert found >= {
        *("/sparql", "/search", "/find", "/browse/a/500", "/dump/scheme/a.csv"),
        *("/reports/a/concordance", "/reports/open/differences", "/rest/v1/a/label"),
    }


def test_a_node_answers_no_query_while_private_graphs_lie_anywhere_in_its_engine(
    tmp_path, monkeypatch
):
    class Interrupted(Report):
        def stage(self, name, done=0, total=None):
            if name == "Replacing the graphs":
                raise KeyboardInterrupt

    def ask():
        node = create_app(RemoteSource(endpoint, site.current().addresses.base_url))
        return node.test_client().get("/sparql", query_string={"query": EVERYTHING})

    site = Site(tmp_path, 0)
    make_private(site.folder, "open")
    (tmp_path / "engine").mkdir()
    with engines.oxigraph(tmp_path / "engine") as engine:
        endpoint = publish_to(engine, site)
        with pytest.raises(KeyboardInterrupt), monkeypatch.context() as killed:
            # A process that is killed does not get to clear what it has staged.
            killed.setattr("kos.store.remote.publish._Staging.clear", lambda staging: None)
            publish(
                site.current(),
                site.folder.list_private_graphs(),
                endpoint,
                Interrupted(),
                private=True,
            )
        assert "holds private schemes" in ask().text
        publish_to(engine, site)
        assert ask().status_code == 200

        publish_to(engine, site, private=True)
        site.rebase()
        report = Report()
        publish(site.current(), site.folder.list_private_graphs(), endpoint, report, private=False)
        assert "another base URL" in report.warnings[0]
        assert "holds private schemes" in ask().text
