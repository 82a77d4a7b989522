"""Checks the terms that a rule uses. A misspelt one is refused, since it would match nothing."""

import re
from collections.abc import Collection, Iterable
from difflib import get_close_matches
from functools import cache
from importlib.resources import files

from rdflib.namespace import DCTERMS, OWL, RDF, RDFS, SKOS

from kos.errors import KosError
from kos.views.rules.functions import NAMES
from kos.vocab import PREFIXES

_NO_TERMS = re.compile(
    r'''"""(?:[^\\]|\\.)*?"""|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|<[^<>"\s]*>|#.*'''
)
_TERM = re.compile(r"(?<![\w?$:-])(w|fn|kos|skos|rdf|rdfs|owl|dct):(\w+)")
_DECLARED = re.compile(r"(?i)\bPREFIX\s+(\w+):\s*<([^>]*)>")
_INSERT = re.compile(r"(?is)\bINSERT\b(?:\s*DATA)?\s*\{(.*?)\}\s*(?:WHERE\b|USING\b|;|$)")


def _terms(text: str) -> set[str]:
    return {f"{prefix}:{name}" for prefix, name in _TERM.findall(text)}


def _code(text: str) -> str:
    """Return a rule without its comments, strings and full IRIs."""
    return _NO_TERMS.sub(" ", text)


def find_inserted_terms(text: str) -> set[str]:
    """Return the working terms that a rule inserts."""
    inserted = _terms(" ".join(_INSERT.findall(_code(text))))
    return {term for term in inserted if term.startswith("w:")}


@cache
def _vocabulary() -> set[str]:
    """Return the functions, and the terms of the ontology and of the usual vocabularies."""
    ontology = files("kos.ontology").joinpath("kos.ttl").read_text(encoding="utf-8")
    known = {*re.findall(r"(?m)^kos:\w+", ontology), *(f"fn:{name}" for name in NAMES)}
    namespaces = {"skos": SKOS, "rdf": RDF, "rdfs": RDFS, "owl": OWL, "dct": DCTERMS}
    for prefix, namespace in namespaces.items():
        known.update(f"{prefix}:{re.split('[#/]', str(term))[-1]}" for term in dir(namespace))
    return known


def check_terms(file: str, text: str, other_rules: Iterable[str]) -> None:
    """Raise `KosError` for the first term of a rule that nothing defines."""
    known = set(_vocabulary())
    for other in other_rules:
        known.update(term for term in _terms(_code(other)) if term.startswith("w:"))
    written, read = find_inserted_terms(text), _terms(_INSERT.sub(" ", _code(text)))
    ours = {*PREFIXES.values(), "urn:kos:work:", "urn:kos:function:"}
    foreign = {prefix for prefix, iri in _DECLARED.findall(text) if iri not in ours}
    for term in sorted(_terms(_code(text)) - known):
        similar = _similar(term, known)
        # A rule may bring working terms of its own, for itself or for a later rule.
        is_own = term in written and (term in read or not similar)
        if not is_own and term.partition(":")[0] not in foreign:
            hint = f". Did you mean {similar}?" if similar else ". docs/rules.md lists the terms"
            raise KosError(f"The rule {file} uses {term}, which nothing defines{hint}")


def _similar(term: str, known: Collection[str]) -> str | None:
    by_small_letters = {other.lower(): other for other in sorted(known)}
    found = get_close_matches(term.lower(), by_small_letters, n=1, cutoff=0.85)
    return by_small_letters[found[0]] if found else None
