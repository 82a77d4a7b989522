import pytest
from click.testing import CliRunner

from kos import KosError
from kos.catalogue.catalogue import Catalogue
from kos.cli import main

LINK = "https://opac.example/find?id={id}&view=full"


@pytest.fixture
def described(shelves):
    shelves.classed("c", "ddc", one="510")
    shelves.library.describe_catalogue("c", title=" Main\nLibrary ", link=LINK)
    return shelves


def read(shelves):
    (found,) = shelves.library.catalogues()
    return found["title"], found["link"]


def test_title_and_link_last_until_the_catalogue_is_removed(described):
    described.classed("c", "ddc", two="520")
    described.classed("c", "ddc", append=True, three="530")
    described.library.rebase("http://moved.example/")
    assert read(described) == ("Main Library", LINK)
    described.library.remove_catalogue("c")
    described.classed("c", "ddc", one="510")
    assert read(described) == ("c", None)


def test_each_is_changed_alone_without_touching_the_documents(described):
    before = described.state.dataset("catalogue", "c")
    described.library.describe_catalogue("c", title="")
    assert read(described) == ("c", LINK)
    described.library.describe_catalogue("c", link="")
    assert read(described) == ("c", None)
    assert described.state.dataset("catalogue", "c") == before


def test_a_link_has_the_id_escaped_and_a_made_up_id_has_none(described):
    link_to = Catalogue(described.state, "c").link_to
    assert link_to("a/b&c #ü") == "https://opac.example/find?id=a%2Fb%26c%20%23%C3%BC&view=full"
    assert link_to("no-id-0123456789ab") is link_to("17 (2)") is None


def test_only_a_web_address_with_the_id_after_its_host_is_taken(described):
    for link in (
        "javascript:alert(1)//{id}",
        "ftp://opac.example/{id}",
        "//opac.example/{id}",
        "https://opac.example/",
        "https://{id}/",
        "https://opac.example{id}",
        "https:///{id}",
        "https://opac.example/a b/{id}",
    ):
        with pytest.raises(KosError, match="must be an http or https address"):
            described.library.describe_catalogue("c", title="Other", link=link)
    assert read(described) == ("Main Library", LINK)
    with pytest.raises(KosError, match="no catalogue 'none'"):
        described.library.describe_catalogue("none", title="Other")


def test_the_command_sets_a_title_that_the_list_then_shows(described):
    def run(*arguments):
        return CliRunner().invoke(main, ["--data", str(described.path), "catalogue", *arguments])

    assert run("describe", "c", "--title", "Annex").stdout == f"Title: Annex\nLink: {LINK}\n"
    assert run("list").stdout.endswith("Annex\n")
