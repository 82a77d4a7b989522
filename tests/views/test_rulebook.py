"""Which rules can be left out, and which added rules are refused."""

import re

import pytest

from kos import KosError
from kos.formats.source import Source
from kos.views.rules.functions import NAMES
from kos.views.rules.rulebook import standard_rules
from kos.views.rules.terms import check_terms
from support import ROOT
from support.views import EDITION, FRAME


def test_a_rule_that_others_need_cannot_be_left_out(abridged, bench):
    with pytest.raises(KosError, match=r"order cannot be left out.*alike, notes"):
        abridged(EDITION, FRAME, without_rules=["order"])
    with pytest.raises(KosError, match="notes cannot be left out"):
        bench.rulebook.switch("notes", on=False)
    assert bench.rulebook.switched_off() == set()


def test_an_own_rule_can_do_the_work_of_one_that_is_off(abridged, bench, library, tmp_path):
    (tmp_path / "53-our-order.ru").write_text(bench.rulebook.rule("order").text)
    bench.add_rule(Source(tmp_path / "53-our-order.ru"))
    bench.rulebook.switch("order", on=False)
    abridged(EDITION, FRAME)
    assert library.entry("short", "150")["class_here"] == ["behaviour"]


def test_no_rule_that_can_be_left_out_takes_the_own_notes_with_it(abridged, bench, library):
    abridged(EDITION, FRAME)
    needed = {name for rule in standard_rules() for name in rule.needs}
    assert needed <= {rule.name for rule in standard_rules()}
    for rule in standard_rules():
        if rule.name not in needed:
            library.abridge("full", "short", frame=FRAME.split(), without_rules=[rule.name])
            assert library.entry("short", "150")["class_here"] == ["behaviour"], rule.name
    offered = [rule.name for rule in bench.rulebook.choices()]
    assert "references" in offered and not {"order", "homes", "alike"} & set(offered)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("INSERT { ?c w:seen 1 } WHERE { ?c a w:Retaind }", "Did you mean w:Retained"),
        ("INSERT { ?o w:offerdTo ?c } WHERE { ?c w:new ?o }", "Did you mean w:offeredTo"),
        ("INSERT { ?c w:seen 1 } WHERE { ?c kos:knid ?k }", "kos:knid"),
        ("INSERT { ?c w:seen 1 } WHERE { ?c skos:preflabel ?k }", "Did you mean skos:prefLabel"),
        ("INSERT { ?c w:seen ?k } WHERE { ?c w:number ?n BIND (fn:kye(?n) AS ?k) }", "fn:kye"),
    ],
)
def test_a_rule_with_a_misspelt_term_is_refused(bench, tmp_path, text, fault):
    (tmp_path / "65-ours.ru").write_text(text)
    with pytest.raises(KosError, match=fault):
        bench.add_rule(Source(tmp_path / "65-ours.ru"))
    assert not any(rule.own for rule in bench.rulebook.rules())


def test_a_rule_may_bring_terms_of_its_own():
    others = [rule.text for rule in standard_rules()]
    own = '# w:typo\nINSERT { ?c w:local "w:typo" } WHERE { ?c a w:Retained ; <urn:w:x> ?x }'
    for text in (own, *others):
        check_terms("65-ours.ru", text, others)
    with pytest.raises(KosError, match="w:local"):
        check_terms("66-next.ru", "DELETE WHERE { ?c w:local ?x }", others)
    check_terms("66-next.ru", "DELETE WHERE { ?c w:local ?x }", [*others, own])


def test_the_manual_explains_every_working_term_and_function():
    manual = (ROOT / "docs" / "rules.md").read_text(encoding="utf-8")
    used = {term for rule in standard_rules() for term in re.findall(r"\bw:\w+", rule.text)}
    used |= {f"fn:{name}" for name in NAMES}
    assert used - set(re.findall(r"\b(?:w|fn):\w+", manual)) == set()


def test_the_rule_in_the_manual_works(abridged, bench, library, tmp_path):
    manual = (ROOT / "docs" / "rules.md").read_text(encoding="utf-8")
    (tmp_path / "63-local-topic.ru").write_text(manual.split("```sparql\n")[1].split("```")[0])
    bench.add_rule(Source(tmp_path / "63-local-topic.ru"))
    abridged("510 Mathematics\n511 Logic", "510")
    assert library.entry("short", "510")["including"] == ["logic", "abacuses"]
