import pytest

from kos import Library
from kos.store.folder import Folder
from kos.web import create_app
from support import shared
from support.pages import get_page, panel, texts

TREE = "//nav[@class='tree']"


def test_an_entry_is_set_with_its_trail_notes_and_linked_references(client):
    page = get_page(client, "/browse/sample/004")
    assert texts(page, "//nav[@class='trail']//li") == ["000 Knowledge, computers and reference"]
    assert "Class the making of computer parts in 621.39" in texts(page, "//article/p")
    assert page.xpath("//article//a[. = '621.39']/@href") == ["/browse/sample/621.39"]
    assert "Computers" in texts(panel(page, "Index terms"), ".//li")
    assert page.xpath("//*[@id='note-1']")


def test_full_and_abridged_lead_to_each_other(client):
    def editions(path):
        (found,) = get_page(client, path).xpath("//dl[contains(@class, 'editions')]")
        return *texts(found, "dt"), *found.xpath(".//a/@href")

    assert editions("/browse/sample/004") == (
        "Retained in the abridged edition",
        "/browse/sample-abridged/004",
    )
    assert editions("/browse/sample/004.11") == (
        "In the abridged edition, use",
        "/browse/sample-abridged/004",
    )
    assert editions("/browse/sample-abridged/004") == ("In the full edition", "/browse/sample/004")


def test_an_added_topic_names_its_class_and_rule(client):
    page = get_page(client, "/browse/sample-abridged/004")
    assert page.xpath("//article//a[. = 'data links']/@href") == ["/browse/sample/004.6"]
    assert "data links 004.6 Networks child-topics" in texts(page, "//table//tr")


def test_the_tree_is_open_down_to_the_class_without_a_script(client):
    page = get_page(client, "/browse/sample/004.1")
    (current,) = page.xpath(f"{TREE}//a[@aria-current]")
    assert texts(current, "ancestor::li/a/span[1]") == ["000", "004", "004.1"]
    assert "004.11" in texts(current, "../ul/li/a/span[1]")
    assert not page.xpath(f"{TREE}//a[span = '005.1']")


def test_the_label_language_is_kept_across_links(client):
    page = get_page(client, "/browse/sample/004?lang=de")
    assert page.xpath("//h1/span/@lang") == ["de"]
    links = page.xpath("//a[starts-with(@href, '/browse/') and not(@lang)]/@href | //@data-branch")
    assert len(links) > 20
    assert all("lang=de" in link for link in links)
    assert page.xpath("//form[@role='search']/input[@name='lang']/@value") == ["de"]
    assert page.xpath("//details//a[@lang='en']/@href") == ["/browse/sample/004?lang=en"]


def test_one_fallback_order_in_page_tree_and_search(publish):
    client = publish(
        s=""":a a skos:Concept ; skos:notation "1" ;
            skos:prefLabel "Water"@en, "Água"@pt, "Aigua"@ca ."""
    )
    page = get_page(client, "/browse/s/1?lang=fi")
    shown = [
        *page.xpath(f"//h1/span[@lang] | {TREE}//span[@lang]"),
        *get_page(client, "/search?q=agua&lang=fi").xpath("//a/span[@lang]"),
    ]
    assert [(span.text, span.get("lang")) for span in shown] == [("Water", "en")] * 3
    assert texts(get_page(client, "/search?q=agua"), "//p[@class='excerpt']") == ["Água"]


def test_siblings_of_a_flat_scheme_come_in_pages(tmp_path):
    rows = "".join(f"C{n:04},Class {n}\n" for n in range(1000))
    (tmp_path / "flat.csv").write_text(f"notation,caption\n{rows}")
    Library(tmp_path / "data").load_scheme("flat", tmp_path / "flat.csv", notation="plain")
    client = create_app(Folder(tmp_path / "data")).test_client()
    page, listed = get_page(client, "/browse/flat"), []
    while True:
        numbers = texts(page, "//ul[@class='schedule']//span[@class='number']")
        assert len(numbers) == 100
        listed += numbers
        if not (following := page.xpath("//a[@rel='next']/@href")):
            break
        page = get_page(client, following[0])
    assert listed == [f"C{n:04}" for n in range(1000)]
    tree = texts(get_page(client, "/browse/flat/C0777"), f"{TREE}//a")
    assert (len(tree), tree[0], tree[-1]) == (52, "Earlier classes", "Later classes")
    assert "C0777 Class 777" in tree


@pytest.fixture(scope="module")
def linked(publish):
    return publish(
        one="""
        :a a skos:Concept ; skos:notation "1" ; skos:prefLabel "Cats"@en ; skos:broadMatch :z ;
            skos:exactMatch <javascript:alert(1)> ; skos:related :b .
        :b a skos:Concept ; skos:notation "2" ; skos:prefLabel "Dogs"@en .
        :c skos:broader :a, :b ; skos:notation "11" ; skos:prefLabel "Cats--Toys"@en .
        :old a skos:Concept ; skos:notation "9" ; owl:deprecated true ; dct:isReplacedBy :b .
        :p skos:broader :q ; skos:notation "5" . :q skos:broader :p ; skos:notation "6" .
        :x a skos:Concept ; skos:notation "<i>" ; skos:prefLabel "</script><i>'\\"{{7*7}}"@en ;
            skos:altLabel "<i>term"@en ; skos:note "<i>note"@en .
        """,
        two=':z a skos:Concept ; skos:notation "Z" ; skos:prefLabel "Pets"@en .',
    )


def test_a_mapping_shows_on_both_sides(linked):
    stated = panel(get_page(linked, "/browse/one/1"), "In other vocabularies")
    assert texts(stated, ".//dt") == ["Same as", "Falls under"]
    assert stated.xpath(".//a/@href") == ["/browse/two/Z"]
    implied = panel(get_page(linked, "/browse/two/Z"), "In other vocabularies")
    assert (texts(implied, ".//dt"), implied.xpath(".//a/@href")) == (
        ["Covers"],
        ["/browse/one/1"],
    )


def test_related_classes_and_further_parents_are_linked(linked):
    assert texts(panel(get_page(linked, "/browse/one/2"), "See also"), ".//a") == ["1 Cats"]
    page = get_page(linked, "/browse/one/11")
    assert texts(page, "//dt[. = 'Also under']/following-sibling::dd") == ["2 Dogs"]


def test_a_caption_does_not_repeat_its_parents(linked):
    assert texts(panel(get_page(linked, "/browse/one/1"), "Subdivisions"), ".//a") == ["11 Toys"]


def test_a_deprecated_class_points_to_its_successor(linked):
    (notice,) = get_page(linked, "/browse/one/9").xpath("//p[contains(@class, 'notice')]")
    assert notice.xpath("a/@href") == ["/browse/one/2"]


def test_a_cycle_shows_each_class_once(linked):
    numbers = texts(get_page(linked, "/browse/one/5"), f"{TREE}//span[@class='number']")
    assert (numbers.count("5"), numbers.count("6")) == (1, 1)


@pytest.mark.parametrize(
    "path",
    [
        "/browse/one",
        "/browse/one/~3Ci~3E",
        "/index/one?initial=%23",
        "/search?q=<i>",
        "/search/suggestions?q=<i>term",
        "/tree/one",
        "/sparql?query=SELECT * {?s skos:prefLabel ?o}",
    ],
)
def test_markup_in_a_file_or_search_stays_text(linked, path):
    page = get_page(linked, path)
    assert "<i>" in page.text_content()
    assert not page.xpath("//i")


def test_hits_are_told_apart_by_their_trails(client):
    page = get_page(client, "/search?scheme=sample&q=SUPERCOMP")
    assert texts(page, "//ol[@class='hits']/li") == [
        "004.11 Supercomputers "
        "Knowledge, computers and reference › Computers and networks › Kinds of computer"
    ]


def test_an_unknown_number_offers_its_nearest_class(client):
    (hit,) = texts(get_page(client, "/search?scheme=sample&q=004.1199"), "//ol[@class='hits']/li")
    assert hit.startswith("No class has this number. The nearest is: 004.11 ")


def test_the_index_sets_lower_levels_under_their_term(client):
    page = get_page(client, "/index/sample?initial=C")
    (cooking,) = page.xpath("//ul[@class='index']/li[div/span = 'Cooking']")
    assert texts(cooking, "div")[:2] == ["Cooking 641.5", "Italy 641.5945"]
    heads = texts(page, "//ul[@class='index']/li/div[1]/span")
    assert heads == sorted(heads, key=str.lower)


def test_an_empty_folder_says_what_to_do(publish):
    client = publish()
    assert "kos scheme load" in get_page(client, "/").text_content()
    assert "Nothing matches" in get_page(client, "/search?q=x").text_content()


def test_a_real_scheme_can_be_browsed(tmp_path):
    Library(tmp_path).load_scheme("gnd", shared("data/schemes/gnd-sc.rdf"))
    folder = Folder(tmp_path)
    client = create_app(folder, TESTING=True).test_client()
    links = set(get_page(client, "/browse/gnd").xpath("//ul[@class='schedule']//a/@href"))
    assert len(links) > 10
    for link in links:
        assert get_page(client, link).xpath(f"{TREE}//a[@aria-current]/@href") == [link]
