"""Making a compound from terms in any order, and saying what is wrong with those that don't fit."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import combinations
from typing import Any

from kos.errors import KosError, NotationError
from kos.faceted.compound import Compound
from kos.faceted.formula import ClassKind, Formula, formulas, kind_of, marked, named, successor
from kos.formats.source import clean
from kos.limits import Limit
from kos.notation import ffns
from kos.notation.system import LENGTH
from kos.schemes.heading import Heading
from kos.schemes.index.tables import fold_for_filing
from kos.schemes.scheme import Scheme
from kos.schemes.search.by_words import search

TERMS = Limit("KOS_COMPOUND_TERMS", 100, "terms")

#: Between several terms in one field of a form.
SEPARATOR = ";"

_SUGGESTIONS = 5
#: An unknown term is compared with at most this many names, which share its first letter.
_COMPARED = 1000
_LIKENESS = 0.75


@dataclass(frozen=True)
class AskedTerm:
    #: A caption, a synonym or a mark.
    text: str
    #: The facet of the formula that it was entered in, by mark or letter, or "".
    facet: str = ""


@dataclass(frozen=True)
class Problem:
    #: "unknown", "ambiguous", "wrong-facet", "wrong-main-class", "withdrawn", "no-subject"
    #: or "same-array".
    kind: str
    term: AskedTerm
    message: str
    #: The classes that may have been meant.
    candidates: Sequence[Heading] = ()
    #: The other of two terms that cannot both be cited.
    rival: AskedTerm | None = None

    def as_json(self) -> dict[str, Any]:
        candidates = [heading.as_json() for heading in self.candidates]
        where = {"term": self.term.text, "facet": self.term.facet}
        return {"kind": self.kind, **where, "message": self.message, "candidates": candidates}


class TermError(KosError):
    def __init__(self, *problems: Problem) -> None:
        super().__init__("\n".join(problem.message for problem in problems))
        self.problems = problems


def compose(scheme: Scheme, terms: Iterable[AskedTerm], main: str | None = None) -> Compound:
    """Raises one `TermError` for all the terms that do not fit."""
    terms = [AskedTerm(clean(term.text), term.facet.strip()) for term in terms if clean(term.text)]
    TERMS.check(len(terms), "The compound")
    LENGTH.check(max((len(term.text) for term in terms), default=0), "A term")
    if not terms:
        raise KosError("Give at least one term")
    possible = [f for f in formulas(scheme) if main in (None, "", f.main.notation)]
    if not possible:
        raise KosError(f"{scheme.id} has no main class {main or ''}".strip())
    symbols = [formula.main.notation for formula in possible]
    meanings = {
        piece: _meanings(scheme, piece.text, symbols)
        for term in terms
        for piece in _pieces(scheme, term)
    }
    formula = _likeliest(possible, meanings)
    chosen: dict[str, AskedTerm] = {}
    problems: list[Problem] = []
    for term, found in meanings.items():
        try:
            chosen[_choose(scheme, formula, term, found).notation] = term
        except TermError as error:
            problems += error.problems
    chosen.pop(formula.main.notation, None)
    if problems := problems + list(_clashes(scheme, chosen)):
        raise TermError(*problems)
    symbol = formula.main.notation
    return Compound(scheme, ffns.Mark.citing(symbol, (m.removeprefix(symbol) for m in chosen)))


def term_for(scheme: Scheme, heading: Heading) -> AskedTerm:
    """Its caption in its facet, or its mark where the caption would not be enough."""
    facet, caption = _mark(heading).facet, heading.caption
    namesakes = [h for h in _classes(named(scheme, caption)) if h.notation.startswith(facet)]
    is_plain = namesakes == [heading] and SEPARATOR not in caption
    return AskedTerm(caption if is_plain else heading.notation, facet)


def _pieces(scheme: Scheme, term: AskedTerm) -> list[AskedTerm]:
    """A compound stands for its terms."""
    with suppress(NotationError):
        parts = ffns.parse(term.text).parts
        if not named(scheme, term.text) and all(marked(scheme, part) for part in parts):
            return [AskedTerm(part, term.facet) for part in parts]
    return [term]


def _meanings(scheme: Scheme, text: str, symbols: list[str]) -> list[Heading]:
    """By mark, else by name, else by a mark without its main class. Those in use come first."""
    bare = (marked(scheme, symbol + text) for symbol in symbols)
    readings = ([marked(scheme, text)], named(scheme, text), bare)
    found = next(filter(None, ([h for h in reading if h] for reading in readings)), [])
    found = [heading for heading in found if ffns.parse_single(heading.notation)]
    return [heading for heading in found if not heading.deprecated] or found


def _mark(heading: Heading) -> ffns.Mark:
    return ffns.parse(heading.notation)


def _likeliest(possible: list[Formula], meanings: dict[AskedTerm, list[Heading]]) -> Formula:
    """The main class that has most of the terms."""

    def held(formula: Formula) -> int:
        symbol = formula.main.notation
        return sum(
            any(_mark(h).symbol == symbol for h in found) + (term.facet[:-1] == symbol)
            for term, found in meanings.items()
        )

    most = max(map(held, possible))
    best = [formula for formula in possible if held(formula) == most]
    if len(best) > 1 and most >= len(meanings):
        term, found = next(iter(meanings.items()))
        mains = " and ".join(str(formula.main) for formula in best)
        message = f"{term.text!r} is ambiguous: it is in {mains}. Name the main class too"
        raise TermError(Problem("ambiguous", term, message, found))
    return best[0]


def _choose(scheme: Scheme, formula: Formula, term: AskedTerm, found: list[Heading]) -> Heading:
    def refusal(kind: str, fault: str, candidates: Sequence[Heading] = ()) -> TermError:
        return TermError(Problem(kind, term, f"{term.text!r} {fault}", candidates))

    def facet(heading: Heading) -> Heading | str:
        return facets.get(_mark(heading).facet, formula.main)

    symbol, facets = formula.main.notation, {facet.notation: facet for facet in formula.facets}
    slot = facets.get(term.facet) or facets.get(symbol + term.facet)
    if term.facet and not slot:
        raise KosError(f"There is no facet {term.facet!r}. The formula is: {formula}")
    if not found:
        close = _suggestions(scheme, term.text, (slot or formula.main).notation)
        advice = f". Perhaps {_either(close)}" if close else ""
        raise refusal("unknown", f"is unknown: no class has that name or mark{advice}", close)
    if found[0].deprecated:
        onward = [heading for heading in [successor(scheme, found[0])] if heading]
        advice = f": see {onward[0]}" if onward else ""
        raise refusal("withdrawn", f"is no longer in use{advice}", onward)
    if not (here := [heading for heading in found if _mark(heading).symbol == symbol]):
        fault = f"is in the wrong main class: it is {_either(found)}, not under {formula.main}"
        raise refusal("wrong-main-class", fault, found)
    if not (subjects := [h for h in here if kind_of(h) in (ClassKind.CLASS, ClassKind.MAIN_CLASS)]):
        fault = f"is a {kind_of(here[0])}, not a subject. Choose a class under {here[0].notation}"
        raise refusal("no-subject", fault, _classes(scheme.children(here[0], 0, _SUGGESTIONS)))
    if not (fitting := [h for h in subjects if not slot or facet(h) == slot]):
        proper = " or ".join(dict.fromkeys(str(facet(heading)) for heading in subjects))
        fault = f"is in the wrong facet: it belongs in {proper}, not in {slot}"
        raise refusal("wrong-facet", fault, subjects)
    if len(fitting) > 1:
        senses = " or ".join(f"{h} (under {_either(scheme.parents(h))})" for h in fitting)
        raise refusal("ambiguous", f"is ambiguous: it may be {senses}. Give its mark", fitting)
    return fitting[0]


def _classes(headings: Iterable[Heading]) -> list[Heading]:
    return [h for h in headings if not h.deprecated and kind_of(h) == ClassKind.CLASS]


def _suggestions(scheme: Scheme, text: str, within: str) -> list[Heading]:
    """Classes with those words, or else with a name that is spelt much like them."""

    def fitting(headings: Iterable[Heading]) -> list[Heading]:
        found = (heading for heading in _classes(headings) if heading.notation.startswith(within))
        return list({heading.id: heading for heading in found}.values())[:_SUGGESTIONS]

    if hits := fitting(hit.heading for hit in search(scheme, text)):
        return hits
    typed = fold_for_filing(text)
    names = scheme.labels.list_folded(typed[:1], _COMPARED)
    close = get_close_matches(typed, names, _SUGGESTIONS, _LIKENESS)
    return fitting(heading for name in close for heading in named(scheme, name))


def _either(headings: Iterable[Heading]) -> str:
    return " or ".join(map(str, headings))


def _clashes(scheme: Scheme, chosen: dict[str, AskedTerm]) -> Iterator[Problem]:
    """Two terms of one facet combine only if different node labels divide it to give them."""
    for pair in combinations(sorted(chosen), 2):
        first, second = map(scheme.get, pair)
        if _mark(first).facet != _mark(second).facet:
            continue
        trails = scheme.trail(first), scheme.trail(second)
        arrays = [[h for h in trail if kind_of(h) != ClassKind.CLASS][-1:] for trail in trails]
        if first in trails[1]:
            fault = f"{second} is already under {first}"
        elif arrays[0] == arrays[1]:
            fault = f"{first} and {second} are in the same facet, {_either(arrays[0])}"
        else:
            continue
        rival, term = (chosen[mark] for mark in pair)
        yield Problem("same-array", term, f"{fault}. Choose one", (first, second), rival)
