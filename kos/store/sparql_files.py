"""The queries under `sparql/`, and the one way in which values enter them."""

import re
from collections.abc import Iterable
from functools import cache
from importlib.resources import files

from kos.vocab import PREFIXES, Term


@cache
def read_query(name: str) -> str:
    """Return the text of a file under `sparql/`, such as "schemes/children.rq"."""
    return files("kos.sparql").joinpath(name).read_text(encoding="utf-8")


def list_queries(folder: str) -> list[str]:
    """Return the names of the queries and updates in a folder under `sparql/`, in order."""
    found = (file.name for file in files("kos.sparql").joinpath(folder).iterdir())
    return sorted(f"{folder}/{name}" for name in found if name.endswith((".rq", ".ru")))


def read_comment(query: str) -> str:
    """Return the comment that opens a query, as one paragraph."""
    opening = re.match(r"(?:#.*\n)*", query)
    return " ".join(re.sub(r"(?m)^#", "", opening[0] if opening else "").split())


def with_prefixes(query: str) -> str:
    """Return a query with declarations of the usual prefixes that it uses and leaves out."""
    declared = re.findall(r"(?i:\bPREFIX)\s+(\w+):", query)
    used = (name for name in PREFIXES if name not in declared and re.search(rf"\b{name}:", query))
    return "".join(f"PREFIX {name}: <{PREFIXES[name]}>\n" for name in used) + query


def bind(query: str, **values: Term | Iterable[Term]) -> str:
    """Return a query with RDF terms written into each placeholder `VALUES ?name { }`.

    Values enter only as terms, so that no text can be taken for SPARQL.
    """
    unused = set(values)

    def fill(placeholder: re.Match[str]) -> str:
        name = placeholder[1]
        unused.discard(name)
        value = values[name]
        terms = [value] if isinstance(value, Term) else value
        return f"VALUES ?{name} {{ {' '.join(map(str, terms))} }}"

    bound = re.sub(r"VALUES \?(\w+) \{ *\}", fill, query)
    if unused:
        raise KeyError(f"The query has no placeholder for {', '.join(sorted(unused))}")
    return bound


def prepare_query(name: str, /, **values: Term | Iterable[Term]) -> str:
    """Return a file under `sparql/` with its prefixes and these values, ready for any engine."""
    return bind(_read_with_prefixes(name), **values)


@cache
def _read_with_prefixes(name: str) -> str:
    return with_prefixes(read_query(name))
