import json
import subprocess
import sys
import threading
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.load import oai_client
from kos.cli import main
from kos.errors import ConflictError, KosError, LimitError, UnavailableError
from support.oai import serve_repository

BIRDS = ["Owls", "Hawks", "Wrens", "Kites", "Larks"]


@pytest.fixture
def repository():
    with serve_repository() as repository:
        for number, title in enumerate(BIRDS, 1):
            repository.put(number, title)
        yield repository


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The seconds of each wait, none of which takes place."""
    waited = []
    monkeypatch.setattr(oai_client, "time", SimpleNamespace(sleep=waited.append))
    return waited


@pytest.fixture
def harvest(shelves, repository):
    return lambda **options: shelves.library.harvest_catalogue("c", repository.url, **options)


def titles(shelves):
    return [record.details.title for record in Catalogue(shelves.state, "c")]


def status(code, headers=None):
    return lambda handler, answer: handler.reply("Busy", code, headers)


def test_the_command_follows_the_tokens_and_gives_its_account(shelves, repository):
    url = repository.url.replace("/oai", "/moved?verb=Identify")
    arguments = ["--data", str(shelves.path), "catalogue", "harvest", "c", url, "--json"]
    result = json.loads(CliRunner().invoke(main, arguments).stdout)
    assert [result[key] for key in ("id", "documents", "warnings", "added")] == ["c", 5, [], 5]
    assert titles(shelves) == BIRDS
    assert repository.asked[0] == {"metadataPrefix": "m21"} and len(repository.asked) == 3
    assert shelves.library.verify()["ok"]


def test_the_next_harvest_asks_only_for_changes_and_applies_them(shelves, repository, harvest):
    harvest()
    repository.delete(1)
    repository.put(2, "Hawks, revised")
    repository.put(3, "Wrens", id="b33")
    repository.put(6, "Swans")
    result = harvest()
    assert (result.records, result.added, result.replaced, result.deleted) == (4, 1, 2, 1)
    assert titles(shelves) == ["Hawks, revised", "Wrens", "Kites", "Larks", "Swans"]
    assert result.warnings == []

    history = shelves.library.history()
    assert (harvest().records, harvest().documents) == (0, 5)
    assert shelves.library.history() == history


def test_a_change_during_a_harvest_comes_with_the_next(shelves, repository, harvest):
    def change(handler, answer):
        repository.put(1, "Owls, revised")
        handler.reply(answer())

    repository.faults[3] = change
    harvest()
    assert harvest().replaced == 1 and titles(shelves)[0] == "Owls, revised"


def test_a_repository_that_counts_in_days_is_asked_in_days(shelves, repository, harvest):
    repository.by_day = True
    harvest()
    repository.delete(5)
    assert harvest().documents == 4
    assert repository.asked[3]["from"] == "2030-01-01"


def test_each_set_has_its_own_date(shelves, repository, harvest):
    repository.put(6, "Atlas", "maps")
    assert harvest(set="maps").documents == 1
    assert harvest(set="books").documents == 6
    assert harvest(set="maps").records == 0


@pytest.mark.parametrize("loss", ["undo", "load", "remove"])
def test_the_date_goes_with_the_documents(shelves, harvest, loss):
    harvest()
    if loss == "undo":
        shelves.library.undo()
    elif loss == "load":
        shelves.classed("c", "ddc", b1="510")
    else:
        shelves.library.remove_catalogue("c")
    assert harvest().records == 5 and titles(shelves) == BIRDS


def test_a_full_harvest_drops_what_was_deleted_in_silence(shelves, repository, harvest):
    repository.deletions = "no"
    harvest()
    repository.delete(1)
    assert "--full" in harvest().warnings[0]
    assert harvest(full=True).dropped == 1 and titles(shelves) == BIRDS[1:]


def test_an_empty_list_makes_a_catalogue_but_empties_none(harvest):
    result = harvest(set="none")
    assert result.documents == 0 and "no such records" in result.warnings[0]
    harvest()
    assert harvest(set="none", full=True).documents == 5


def test_retry_after_is_honoured_in_seconds_and_as_a_date(shelves, repository, harvest, pauses):
    later = format_datetime(datetime.now(UTC) + timedelta(seconds=1000), usegmt=True)
    repository.faults = {
        1: status(503, {"Retry-After": "7"}),
        3: status(429, {"Retry-After": later}),
    }
    harvest()
    assert pauses[0] == 7 and 500 < pauses[1] <= 1000 and titles(shelves) == BIRDS


def test_a_wait_of_days_is_refused(repository, harvest):
    repository.faults[1] = status(503, {"Retry-After": "200000"})
    with pytest.raises(LimitError, match="KOS_HARVEST_WAIT_SECONDS"):
        harvest()


def cut(answer):
    return answer().partition("<resumptionToken")[0]


@pytest.mark.parametrize(
    "fault",
    [
        lambda handler, answer: None,
        lambda handler, answer: handler.reply(cut(answer), headers={"Content-Length": "99999"}),
        lambda handler, answer: handler.reply(cut(answer)),
        lambda handler, answer: handler.reply("<html>Down for maintenance</html>"),
        status(500),
    ],
    ids=["dropped", "dropped midway", "cut short with no length", "a web page", "500"],
)
def test_a_failed_page_is_asked_for_again(shelves, repository, harvest, fault):
    repository.faults[2] = fault
    assert harvest().records == 5 and titles(shelves) == BIRDS
    assert repository.asked[1] == repository.asked[2]


def test_an_expired_token_has_the_list_begun_anew(shelves, repository, harvest):
    def expire(handler, answer):
        repository.tokens.clear()
        handler.reply(answer())

    repository.faults[3] = expire
    result = harvest()
    assert (result.records, result.added) == (5, 5) and "expired" in result.warnings[0]

    repository.faults = dict.fromkeys(range(7, 99), expire)
    with pytest.raises(UnavailableError, match="tokens expire"):
        harvest(full=True)


def test_tokens_that_go_round_end_the_harvest(repository, harvest):
    first = repository.answer({"verb": "ListRecords", "metadataPrefix": "m21"})
    repository.faults = dict.fromkeys(range(9), lambda handler, answer: handler.reply(first))
    with pytest.raises(KosError, match="circle"):
        harvest()


def test_a_broken_record_costs_only_itself(shelves, repository, harvest):
    def damage(handler, answer):
        handler.reply(answer().replace("Owls</subfield>", "Owls & <b>"))

    repository.faults[1] = damage
    assert harvest().skipped == 1 and titles(shelves) == BIRDS[1:]


@pytest.mark.parametrize("expires", [False, True])
def test_a_harvest_that_failed_changes_nothing_and_goes_on(shelves, repository, harvest, expires):
    shelves.classed("c", "ddc", z="510")
    repository.faults = dict.fromkeys(range(3, 9), status(502))
    with pytest.raises(UnavailableError, match=r"status 502.* 4 records so far are kept"):
        harvest()
    assert titles(shelves) == ["Title z"]
    if expires:
        repository.tokens.clear()
    assert harvest().added == 5
    assert len(repository.asked) == (12 if expires else 9)
    assert not list(shelves.path.glob("harvests/*/*"))


def test_a_harvest_that_was_killed_goes_on(shelves, repository, harvest):
    reached, killed = threading.Event(), threading.Event()
    repository.faults[3] = lambda handler, answer: (reached.set(), killed.wait(60))
    command = ["--data", shelves.path, "catalogue", "harvest", "c", repository.url]
    with subprocess.Popen([sys.executable, "-m", "kos", *command]) as process:
        try:
            assert reached.wait(60)
            with pytest.raises(ConflictError, match="Another harvest"):
                harvest()
        finally:
            process.kill()
            killed.set()
    with (shelves.path / "harvests/c.download/pages.xml").open("a") as pages:
        pages.write("<record><header><identifier>half a page</identifier>")
    assert harvest().records == 5 and titles(shelves) == BIRDS
    assert len(repository.asked) == 4


@pytest.mark.parametrize(
    ("path", "options", "cause"),
    [
        ("/oai", {"prefix": "mods"}, "cannotDisseminateFormat"),
        ("/oai", {"prefix": "oai_dc"}, "Dublin Core"),
        ("/", {}, "does not answer as an OAI-PMH repository"),
        ("/other", {}, "status 404"),
    ],
)
def test_a_wrong_request_is_refused_with_its_cause(library, repository, path, options, cause):
    url = repository.url.replace("/oai", path).replace("//", "//ann:secret@")
    with pytest.raises(KosError, match=cause) as refusal:
        library.harvest_catalogue("c", url, **options)
    assert "secret" not in str(refusal.value)
    assert library.catalogues() == [] and len(repository.asked) <= 1


def test_a_repository_without_marc_is_refused_with_its_formats(repository, harvest):
    del repository.formats["m21"]
    with pytest.raises(KosError, match="no MARCXML, only oai_dc"):
        harvest()


def test_only_http_is_asked(library):
    with pytest.raises(KosError, match="must be a URL"):
        library.harvest_catalogue("c", "records.xml")
