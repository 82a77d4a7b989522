"""Making a compound from terms in any order, and saying what is wrong with those that don't fit."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import combinations
from typing import Any

from kos.errors import KosError, NotationError
from kos.faceted.compound import Compound
from kos.faceted.formula import (
    ClassKind,
    Formula,
    classify,
    find_by_mark,
    find_by_name,
    find_successor,
    list_formulas,
)
from kos.formats.source import clean
from kos.limits import Limit
from kos.notation import ffns
from kos.notation.system import LENGTH
from kos.schemes.heading import Heading
from kos.schemes.index.tables import fold_for_filing
from kos.schemes.scheme import Scheme
from kos.schemes.search.by_words import search

TERMS = Limit("KOS_COMPOUND_TERMS", 100, "terms")

#: The sign that stands between several terms in one field of a form.
SEPARATOR = ";"

_SUGGESTIONS = 5
#: An unknown term is compared with at most this many names, which share its first letter.
_COMPARED = 1000
_LIKENESS = 0.75


@dataclass(frozen=True)
class AskedTerm:
    """A term that the user gave for a compound."""

    #: A caption, a synonym or a mark.
    text: str
    #: The facet of the formula that it was entered in, by mark or letter, or "".
    facet: str = ""


@dataclass(frozen=True)
class Problem:
    """The reason why a term does not fit a compound, with what may have been meant."""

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
        """Return the problem as the API gives it."""
        candidates = [heading.as_json() for heading in self.candidates]
        where = {"term": self.term.text, "facet": self.term.facet}
        return {"kind": self.kind, **where, "message": self.message, "candidates": candidates}


class TermError(KosError):
    """One or more terms do not fit a compound. `problems` says why."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__("\n".join(problem.message for problem in problems))
        self.problems = problems


def compose(scheme: Scheme, terms: Iterable[AskedTerm], main: str | None = None) -> Compound:
    """Return the compound of these terms, under the main class `main` if it is given.

    Raises one `TermError` for all the terms that do not fit.
    """
    terms = [AskedTerm(clean(term.text), term.facet.strip()) for term in terms if clean(term.text)]
    TERMS.check(len(terms), "The compound")
    LENGTH.check(max((len(term.text) for term in terms), default=0), "A term")
    if not terms:
        raise KosError("Give at least one term")
    possible = [f for f in list_formulas(scheme) if main in (None, "", f.main.notation)]
    if not possible:
        raise KosError(f"{scheme.id} has no main class {main or ''}".strip())
    symbols = [formula.main.notation for formula in possible]
    meanings = {
        piece: _find_meanings(scheme, piece.text, symbols)
        for term in terms
        for piece in _split_compound(scheme, term)
    }
    formula = _choose_formula(possible, meanings)
    chosen: dict[str, AskedTerm] = {}
    problems: list[Problem] = []
    for term, found in meanings.items():
        try:
            chosen[_choose_class(scheme, formula, term, found).notation] = term
        except TermError as error:
            problems += error.problems
    chosen.pop(formula.main.notation, None)
    problems += _find_clashes(scheme, chosen)
    if problems:
        raise TermError(*problems)
    symbol = formula.main.notation
    return Compound(scheme, ffns.Mark.from_terms(symbol, (m.removeprefix(symbol) for m in chosen)))


def make_term(scheme: Scheme, heading: Heading) -> AskedTerm:
    """Return a term that names the class: its caption, or its mark if that would be ambiguous."""
    facet, caption = _parse_mark(heading).facet, heading.caption
    namesakes = [
        h for h in _filter_classes(find_by_name(scheme, caption)) if h.notation.startswith(facet)
    ]
    is_plain = namesakes == [heading] and SEPARATOR not in caption
    return AskedTerm(caption if is_plain else heading.notation, facet)


def _split_compound(scheme: Scheme, term: AskedTerm) -> list[AskedTerm]:
    """Return the terms of a compound mark, or else the term itself."""
    with suppress(NotationError):
        parts = ffns.parse(term.text).parts
        if not find_by_name(scheme, term.text) and all(
            find_by_mark(scheme, part) for part in parts
        ):
            return [AskedTerm(part, term.facet) for part in parts]
    return [term]


def _find_meanings(scheme: Scheme, text: str, symbols: list[str]) -> list[Heading]:
    """Return the classes that the text names by mark, name, or mark without its main class.

    The first of these readings that finds any is used. Withdrawn classes are returned only if none
    is in use.
    """
    bare = (find_by_mark(scheme, symbol + text) for symbol in symbols)
    for reading in ([find_by_mark(scheme, text)], find_by_name(scheme, text), bare):
        found = [heading for heading in reading if heading]
        if found:
            break
    found = [heading for heading in found if ffns.parse_single(heading.notation)]
    return [heading for heading in found if not heading.deprecated] or found


def _parse_mark(heading: Heading) -> ffns.Mark:
    return ffns.parse(heading.notation)


def _choose_formula(possible: list[Formula], meanings: dict[AskedTerm, list[Heading]]) -> Formula:
    """Return the formula of the main class that has most of the terms."""

    def count_terms(formula: Formula) -> int:
        symbol = formula.main.notation
        return sum(
            any(_parse_mark(h).symbol == symbol for h in found) + (term.facet[:-1] == symbol)
            for term, found in meanings.items()
        )

    most = max(map(count_terms, possible))
    best = [formula for formula in possible if count_terms(formula) == most]
    if len(best) > 1 and most >= len(meanings):
        term, found = next(iter(meanings.items()))
        mains = " and ".join(str(formula.main) for formula in best)
        message = f"{term.text!r} is ambiguous: it is in {mains}. Name the main class too"
        raise TermError(Problem("ambiguous", term, message, found))
    return best[0]


def _choose_class(
    scheme: Scheme, formula: Formula, term: AskedTerm, found: list[Heading]
) -> Heading:
    """Return the one class among `found` that fits the formula, or raise `TermError`."""

    def refuse(kind: str, fault: str, candidates: Sequence[Heading] = ()) -> TermError:
        return TermError(Problem(kind, term, f"{term.text!r} {fault}", candidates))

    def facet(heading: Heading) -> Heading | str:
        return facets.get(_parse_mark(heading).facet, formula.main)

    symbol, facets = formula.main.notation, {facet.notation: facet for facet in formula.facets}
    slot = facets.get(term.facet) or facets.get(symbol + term.facet)
    if term.facet and not slot:
        raise KosError(f"There is no facet {term.facet!r}. The formula is: {formula}")
    if not found:
        close = _suggest_classes(scheme, term.text, (slot or formula.main).notation)
        advice = f". Perhaps {_join_with_or(close)}" if close else ""
        raise refuse("unknown", f"is unknown: no class has that name or mark{advice}", close)
    if found[0].deprecated:
        successor = find_successor(scheme, found[0])
        if successor:
            raise refuse("withdrawn", f"is no longer in use: see {successor}", [successor])
        raise refuse("withdrawn", "is no longer in use", [])
    here = [heading for heading in found if _parse_mark(heading).symbol == symbol]
    if not here:
        fault = (
            f"is in the wrong main class: it is {_join_with_or(found)}, not under {formula.main}"
        )
        raise refuse("wrong-main-class", fault, found)
    subjects = [h for h in here if classify(h) in (ClassKind.CLASS, ClassKind.MAIN_CLASS)]
    if not subjects:
        fault = f"is a {classify(here[0])}, not a subject. Choose a class under {here[0].notation}"
        raise refuse(
            "no-subject", fault, _filter_classes(scheme.children(here[0], 0, _SUGGESTIONS))
        )
    fitting = [h for h in subjects if not slot or facet(h) == slot]
    if not fitting:
        proper = " or ".join(dict.fromkeys(str(facet(heading)) for heading in subjects))
        fault = f"is in the wrong facet: it belongs in {proper}, not in {slot}"
        raise refuse("wrong-facet", fault, subjects)
    if len(fitting) > 1:
        senses = " or ".join(f"{h} (under {_join_with_or(scheme.parents(h))})" for h in fitting)
        raise refuse("ambiguous", f"is ambiguous: it may be {senses}. Give its mark", fitting)
    return fitting[0]


def _filter_classes(headings: Iterable[Heading]) -> list[Heading]:
    return [h for h in headings if not h.deprecated and classify(h) == ClassKind.CLASS]


def _suggest_classes(scheme: Scheme, text: str, within: str) -> list[Heading]:
    """Return classes with those words, or else with a name that is spelt much like them."""

    def fitting(headings: Iterable[Heading]) -> list[Heading]:
        found = (
            heading for heading in _filter_classes(headings) if heading.notation.startswith(within)
        )
        return list({heading.id: heading for heading in found}.values())[:_SUGGESTIONS]

    if hits := fitting(hit.heading for hit in search(scheme, text)):
        return hits
    typed = fold_for_filing(text)
    names = scheme.labels.list_folded(typed[:1], _COMPARED)
    close = get_close_matches(typed, names, _SUGGESTIONS, _LIKENESS)
    return fitting(heading for name in close for heading in find_by_name(scheme, name))


def _join_with_or(headings: Iterable[Heading]) -> str:
    return " or ".join(map(str, headings))


def _find_clashes(scheme: Scheme, chosen: dict[str, AskedTerm]) -> Iterator[Problem]:
    """Yield a problem for each pair of terms that cannot both be cited.

    Two terms of one facet combine only if different node labels divide it to give them.
    """
    for pair in combinations(sorted(chosen), 2):
        first, second = map(scheme.get, pair)
        if _parse_mark(first).facet != _parse_mark(second).facet:
            continue
        trails = scheme.trail(first), scheme.trail(second)
        arrays = [[h for h in trail if classify(h) != ClassKind.CLASS][-1:] for trail in trails]
        if first in trails[1]:
            fault = f"{second} is already under {first}"
        elif arrays[0] == arrays[1]:
            fault = f"{first} and {second} are in the same facet, {_join_with_or(arrays[0])}"
        else:
            continue
        rival, term = (chosen[mark] for mark in pair)
        yield Problem("same-array", term, f"{fault}. Choose one", (first, second), rival)
