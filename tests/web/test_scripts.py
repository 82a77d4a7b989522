"""Searching, listing and showing text in any script, through every way in."""

import lxml.html
import pytest

CAPTIONS = {
    "en": ["Maʻrifah", "Ch'ing dynasty", "Gogolʹ", "Or\u00adni\u00adthology", "O’Neill"],
    "fr": ["L’opéra"],
    "hi": ["मिल", "माल", "मल्ल लोग"],
    "ta": ["கல்", "கால்"],
    "ja": ["東京都の地誌", "京都の地誌", "日本文学", "本日休館", "社会", "会社法"],
    "ja-JP": ["英文学", "文化学", "ランの栽培", "フランス"],
    "zh": ["图书馆学概论", "中国历史"],
    "ko": ["공공도서관", "영문학", "문학의 이해"],
    "th": ["ยาสมุนไพร", "วิทยาศาสตร์", "ดนตรีพื้นบ้าน", "ประเทศไทย"],
    "ar": ["الفلسفة", "مستشفى", "اللغة والأدب"],
    "fa": ["کتاب\u200cفروشی"],
    "he": ["בֵּית־דִּין", "הספרות"],
}
WORLD = "".join(
    f':{lang}{n} a skos:Concept ; skos:prefLabel "{caption}"@{lang} .\n'
    for lang, captions in CAPTIONS.items()
    for n, caption in enumerate(captions)
)
ALPHABETS = {
    "da": ["Abe", "Zebra", "Æble", "Øl", "Aal", "Ånd"],
    "cs": ["Cukr", "Čaj", "Hrad", "Chata", "Ikona"],
    "tr": ["Çay", "Irmak", "İnci", "Okul", "Ördek"],
    "es": ["Nube", "Ñandú", "Oso"],
    "de": ["ʻAbbasiden", "Äpfel", "Art--Geschichte", "Art déco", "Zoo"],
    "uk": ["Гора", "Ґанок", "Дім", "Їжак", "Йод"],
}
GROUPS = """
:one a skos:Concept ; skos:notation "4" ; skos:prefLabel "Trees"@en ; skos:narrower :old .
:old a skos:Concept ; skos:notation "41" ; skos:prefLabel "Trees of old"@en ; owl:deprecated true .
:group a skos:Collection ; skos:notation "4.20" ; skos:member :one ;
  skos:prefLabel "Trees by leaf"@en, "Bäume nach Blatt"@de .
"""
HEBREW = """
:s a skos:ConceptScheme ; dct:title "מיון"@he .
:a a skos:Concept ; skos:notation "1" ; skos:prefLabel "מדע"@he ; skos:narrower :b .
:b a skos:Concept ; skos:notation "12" ; skos:prefLabel "ביולוגיה"@he, "أحياء"@ar ;
  skos:altLabel "תורת החיים" ; skos:scopeNote "כולל DNA."@he .
"""


@pytest.fixture(scope="module")
def site(publish):
    lists = {
        lang: "".join(
            f':c{9 - n} a skos:Concept ; skos:prefLabel "{caption}"@{lang} .\n'
            for n, caption in enumerate(captions)
        )
        for lang, captions in ALPHABETS.items()
    }
    both = "".join(
        f':c{n} a skos:Concept ; skos:prefLabel "{english}"@en, "{swedish}"@sv .\n'
        for n, (english, swedish) in enumerate([("Beer", "Öl"), ("Egg", "Ägg"), ("Zinc", "Zink")])
    )
    return publish(world=WORLD, groups=GROUPS, hebrew=HEBREW, both=both, **lists)


def get_page(site, path):
    return lxml.html.fromstring(site.get(path).text)


def list_captions(answer):
    return [found["caption"] for found in answer.json]


@pytest.mark.parametrize(
    ("typed", "caption"),
    [
        *[(typed, "Maʻrifah") for typed in ("marifah", "ma'rifah", "ma’rif")],
        *[(typed, "Ch'ing dynasty") for typed in ("ching", "chʻing dyn")],
        *[(typed, "O’Neill") for typed in ("oneill", "o'neill", "neill", "o neill")],
        ("gogol", "Gogolʹ"),
        ("ornithology", "Or\u00adni\u00adthology"),
        ("opera", "L’opéra"),
        ("मिल", "मिल"),
        ("கல்", "கல்"),
        ("日本", "日本文学"),
        ("ラン", "ランの栽培"),
        ("会社", "会社法"),
        ("图书馆", "图书馆学概论"),
        ("历史", "中国历史"),
        ("도서관", "공공도서관"),
        ("ยา", "ยาสมุนไพร"),
        ("พื้นบ้าน", "ดนตรีพื้นบ้าน"),
        ("ไทย", "ประเทศไทย"),
        *[(typed, "الفلسفة") for typed in ("فلسفه", "الفلسفه", "الف")],
        ("المستشفي", "مستشفى"),
        ("أدب", "اللغة والأدب"),
        *[(typed, "کتاب\u200cفروشی") for typed in ("كتابفروشي", "کتاب فروشی")],
        *[(typed, "בֵּית־דִּין") for typed in ("בית דין", "דין")],
        ("ספרות", "הספרות"),
    ],
)
def test_a_word_finds_its_class_and_no_other(site, typed, caption):
    found = site.get("/api/search", query_string={"scheme": "world", "q": typed})
    assert list_captions(found) == [caption]


@pytest.mark.parametrize(
    ("typed", "captions"),
    [
        ("京都", ["京都の地誌"]),
        ("地誌 京都", ["京都の地誌"]),
        ("英文", ["英文学"]),
        ("化学", ["文化学"]),
        ("도서관", ["공공도서관"]),
    ],
)
def test_compounds_are_searched_only_for_a_word_that_stands_nowhere_alone(site, typed, captions):
    found = site.get("/api/search", query_string={"scheme": "world", "q": typed})
    assert list_captions(found) == captions


@pytest.mark.parametrize(("typed", "name"), [("marifah", "en0"), ("فلسفه", "ar0"), ("मिल", "hi0")])
def test_the_other_apis_search_in_the_same_way(site, typed, name):
    expected = [f"http://other.example/{name}"]
    skosmos = site.get(f"/rest/v1/world/search?query={typed}").json["results"]
    assert [found["uri"] for found in skosmos] == expected
    assert site.get(f"/jskos/suggest?search={typed}").json[3] == expected
    queries = f'{{"q": {{"query": "{typed}"}}}}'
    best = site.post("/reconcile/world", data={"queries": queries}).json["q"]["result"][0]
    assert (best["id"], best["match"]) == (name, True)


@pytest.mark.parametrize(
    ("lang", "letters"),
    [
        ("da", "A Z Æ Ø Å"),
        ("cs", "C Č H CH I"),
        ("tr", "Ç I İ O Ö"),
        ("es", "N Ñ O"),
        ("de", "A Z"),
        ("uk", "Г Ґ Д Ї Й"),
    ],
)
def test_lists_follow_the_alphabet_of_their_language(site, lang, letters):
    letters = letters.split()
    assert get_page(site, f"/index/{lang}").xpath("//nav[@class='initials']/a/text()") == letters
    assert site.get(f"/rest/v1/{lang}/index/").json["indexLetters"] == letters
    index, skosmos = [], []
    for letter in letters:
        index += site.get(f"/api/index?scheme={lang}&initial={letter}").json["lines"]
        skosmos += site.get(f"/rest/v1/{lang}/index/{letter}").json["indexConcepts"]
    assert [line["term"] for line in index] == ALPHABETS[lang]
    assert [concept["prefLabel"] for concept in skosmos] == ALPHABETS[lang]
    assert list_captions(site.get(f"/api/children?scheme={lang}")) == ALPHABETS[lang]


def test_classes_without_numbers_are_paged_in_the_readers_alphabet(site):
    for lang, expected in {"en": ["Beer", "Egg", "Zinc"], "sv": ["Zink", "Ägg", "Öl"]}.items():
        path = f"/api/children?scheme=both&lang={lang}&limit=2&offset="
        assert list_captions(site.get(f"{path}0")) + list_captions(site.get(f"{path}2")) == expected


@pytest.mark.parametrize("typed", ["4.20", "4.2", "leaf", "baume bla"])
def test_a_collection_is_found_by_number_or_words(site, typed):
    (found,) = site.get(f"/api/search?scheme=groups&q={typed}").json[-1:]
    assert (found["notation"], found["caption"]) == ("4.20", "Trees by leaf")
    assert found["collection"]
    page = get_page(site, f"/search?q={typed}")
    assert not page.xpath("//p[contains(., 'Try fewer words')]")
    (link,) = page.xpath("//a[.//bdi='Trees by leaf']/@href")
    assert get_page(site, link).xpath("string(//h1)") == "Trees by leaf"


def test_skosmos_finds_collections_unless_another_type_is_asked_for(site):
    path = "/rest/v1/groups/search?query=trees*"
    for asked, numbers in {"": "4 4.20", "skos:Collection": "4.20", "skos:Concept": "4"}.items():
        results = site.get(f"{path}&type={asked}").json["results"]
        assert [found["notation"] for found in results] == numbers.split()


def test_every_list_marks_a_deprecated_class(site):
    hits = site.get("/api/search?scheme=groups&q=trees").json
    assert [hit["notation"] for hit in hits if hit["deprecated"]] == ["41"]
    assert site.get("/api/children?scheme=groups&notation=4").json[0]["deprecated"]
    assert site.get("/api/index?scheme=groups").json["lines"][1]["deprecated"]
    for path in ("search?q=old", "search/suggestions?q=old", "index/groups", "tree/groups/4"):
        assert "No longer in use" in site.get(f"/{path}").text, path


@pytest.mark.parametrize(
    "path",
    ["/", "/browse/hebrew", "/browse/hebrew/12", "/index/hebrew", "/search/suggestions?q=ביו"],
)
def test_text_from_the_data_takes_its_own_direction(site, path):
    texts = get_page(site, path).xpath("//*[not(self::title or self::script)]/text()")
    hebrew = [text for text in texts if any("א" <= letter <= "ת" for letter in text)]
    assert hebrew
    for text in hebrew:
        holder = text.getparent().getparent() if text.is_tail else text.getparent()
        named = holder.xpath("ancestor-or-self::*[@dir='auto' or self::bdi]")
        assert named, text
