import io

import pytest
import rdflib
from click.testing import CliRunner
from lxml import html

from kos import Library
from kos.cli import main
from kos.schemes.exports import FORMATS
from kos.schemes.scheme import Scheme
from kos.schemes.stored_notes import read_record
from kos.store.folder import Folder
from support import ROOT, shared
from support.schedules import write_turtle

DEMO = ROOT / "kos/demo"
RDF = {"turtle": "turtle", "ntriples": "nt", "rdfxml": "xml", "jsonld": "json-ld"}
ODD = """
:s a skos:ConceptScheme ; skos:prefLabel "<Odd> & ends"@en ; dct:creator [ dct:title "Us" ] .
:a a skos:Concept, :Form ; skos:notation "01" ; skos:prefLabel "<script>x</script>"@en, "Eins"@de ;
  skos:altLabel "Lakes--salt"@en, "Lakes--fresh"@en ; skos:hiddenLabel "Laks"@en ;
  skos:changeNote "New"@en ; skos:related :b ; skos:broadMatch :far ; dct:created "2020-01-02" .
:b a skos:Concept ; skos:notation "01" ; skos:prefLabel "=1+1"@en ; skos:scopeNote "Untagged" .
:c a skos:Concept ; skos:prefLabel "Under both"@en ; skos:broader :a, :b .
:old a skos:Concept ; skos:notation "02" ; owl:deprecated true ; dct:isReplacedBy :a .
"""


class Site:
    def __init__(self, path):
        self.path, self.library = path, Library(path / "data")

    def scheme(self, id, lang=None):
        return Scheme(Folder(self.path / "data").current(), id, lang)

    def export(self, id, name, lang=None):
        FORMATS[name].write(self.scheme(id, lang), out := io.BytesIO())
        return out.getvalue()

    def again(self, id, name):
        """Load an export under the same ID in a new folder, so that minted URIs are the same."""
        other = Site(self.path / f"{id}-{name}")
        (self.path / "export").write_bytes(self.export(id, name))
        other.library.load_scheme(id, self.path / "export")
        return other

    def classes(self, id):
        """Return the classes, less what no page shows: runs of spaces, the order of languages."""
        scheme, found = self.scheme(id), {}
        for heading in scheme.classes():
            record = found[heading.uri] = read_record(scheme, heading)
            record.parents = [parent.uri for parent in scheme.parents(heading)]
            record.captions = {lang: text.split() for lang, text in record.captions.items()}
            record.notes.sort(key=lambda note: note.lang)
        return scheme.system.name, found


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("exports"))
    site.library.load_scheme("full", DEMO / "full.mrk", DEMO / "full-de.mrk")
    site.library.abridge("full", "view", frame=DEMO / "frame.txt")
    site.library.load_scheme("odd", write_turtle(site.path / "odd.ttl", ODD))
    return site


@pytest.mark.parametrize("name", ["turtle", "jskos", "marcxml", "csv"])
@pytest.mark.parametrize("id", ["full", "view"])
def test_a_schedule_loads_again_whole(site, id, name):
    assert site.again(id, name).classes(id) == site.classes(id)


@pytest.mark.parametrize("name", [*RDF, "jskos", "csv"])
def test_an_odd_scheme_loads_again_whole(site, name):
    assert site.again("odd", name).classes("odd") == site.classes("odd")


def test_marc_does_not_give_untagged_text_a_language(tmp_path):
    site = Site(tmp_path)
    (tmp_path / "s.csv").write_text("notation,caption,note\n1,Meren,Zoet water\n")
    site.library.load_scheme("s", tmp_path / "s.csv")
    assert site.again("s", "marcxml").classes("s") == site.classes("s")


@pytest.mark.parametrize("shown", [11, 12, 25])
def test_jskos_is_known_wherever_the_head_of_the_file_ends(library, tmp_path, shown):
    line = '{"@context": "https://gbv.github.io/jskos/context.json", "notation": ["%d"]}'
    (tmp_path / "s.ndjson").write_text((line % 1).ljust(2**16 - shown - 1) + "\n" + line % 2)
    assert library.load_scheme("s", tmp_path / "s.ndjson").classes == 2


def test_jskos_keeps_every_property_of_a_concept(site):
    again = site.again("odd", "jskos")
    for uri in site.classes("odd")[1]:
        assert set(again.scheme("odd").describe(uri)) == set(site.scheme("odd").describe(uri))
    assert again.scheme("odd").title == "<Odd> & ends"


@pytest.mark.parametrize(
    ("id", "files", "names"),
    [
        ("gnd", ["schemes/gnd-sc.rdf"], ["rdfxml", "jskos", "marcxml", "csv"]),
        ("ddc", [f"ddc/marc/ddc21en-003.{n}.xml" for n in (3, 5, 56)], ["marcxml", "jskos", "csv"]),
    ],
)
def test_real_schemes_load_again(tmp_path, id, files, names):
    site = Site(tmp_path)
    site.library.load_scheme(id, *(shared(f"data/{file}") for file in files))
    for name in names:
        assert site.again(id, name).classes(id) == site.classes(id), name


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("name", RDF)
def test_another_parser_reads_the_same_graph(site, name):
    parsed = rdflib.Graph().parse(data=site.export("view", name), format=RDF[name])
    assert set(parsed) == set(site.library.graph("view"))


def test_the_order_of_the_input_does_not_show(site, tmp_path):
    other = Site(tmp_path)
    lines = site.export("view", "ntriples").splitlines(keepends=True)
    (tmp_path / "back.nt").write_bytes(b"".join(reversed(lines)))
    other.library.load_scheme("view", tmp_path / "back.nt")
    for name in ("turtle", "jskos", "marcxml", "csv"):
        assert other.export("view", name) == site.export("view", name), name


def test_the_printed_schedule_needs_no_other_file(site):
    page = html.fromstring(site.export("view", "html"))
    ids = page.xpath("//@id")
    assert len(page.find_class("entry")) == site.scheme("view").size
    assert len(ids) == len(set(ids))
    assert {link[1:] for link in page.xpath("//@href | //@src")} <= set(ids)
    assert page.xpath("//p[@class='ClassElsewhere']/a")
    german = site.scheme("view", "de").get("100").caption
    assert german in html.fromstring(site.export("view", "html", "de")).text_content()
    assert german not in page.text_content()


def test_the_printed_schedule_has_each_class_once_and_text_as_text(site):
    page = html.fromstring(site.export("odd", "html"))
    assert [" ".join(entry.text_content().split()) for entry in page.find_class("entry")] == [
        "01 <script>x</script> New See also 01 =1+1",
        "Under both",
        "01 =1+1 Untagged See also 01 <script>x</script>",
        "[02] No longer in use: see 01",
    ]
    index = [(p.get("class"), p.text_content()) for p in page.xpath("//div[@class='index']/p")]
    assert index == [("l0", "Lakes"), ("l1", "fresh 01"), ("l1", "salt 01")]


def test_the_command(site, tmp_path):
    def run(*arguments):
        call = ["scheme", "export", "--data", site.path / "data", *arguments]
        return CliRunner().invoke(main, list(map(str, call)))

    for name in FORMATS:
        assert run("odd", "--format", name).stdout_bytes == site.export("odd", name)
    assert run("odd", "-o", tmp_path / "odd.csv").stdout == ""
    assert (tmp_path / "odd.csv").read_bytes() == site.export("odd", "csv")
    assert run("odd", "--format", "pdf").exit_code == 2
    assert "Choose from: .ttl" in run("odd", "-o", tmp_path / "odd.pdf").stderr
    assert "there is no folder" in run("odd", "-o", tmp_path / "no/odd.ttl").stderr
    assert run("none", "-o", tmp_path / "odd.csv").exit_code == 1
    assert [file.name for file in tmp_path.iterdir()] == ["odd.csv"]


@pytest.mark.parametrize(
    "extension", ["null", '{"notes": [{"kind": "See"}]}', '{"indexTerms": {"en": [[]]}}']
)
def test_a_jskos_extension_of_another_shape_is_left_out(library, tmp_path, extension):
    file = tmp_path / "s.ndjson"
    file.write_text(f'{{"uri": "http://example.org/a", "notation": ["1"], "KOS": {extension}}}')
    loaded = library.load_scheme("s", file)
    assert (loaded.classes, loaded.warnings) == (
        1,
        ["The JSKOS field 'KOS' was left out: " + f"{file}, line 1"],
    )
