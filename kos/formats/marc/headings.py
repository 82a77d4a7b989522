"""Index terms and mapped headings (7XX) of a classification record."""

import re
from collections.abc import Iterator

from kos.formats.marc.record import Field
from kos.formats.prose.topics import without_stop
from kos.formats.scheme_records import Mapping, Text

TAGS = frozenset({"700", "710", "711", "720", "730", "748", "750", "751", "753", "754", "755"})
RELATIVE_INDEX = "ddcri"
#: The vocabulary that a heading's second indicator names, here and in bibliographic records.
VOCABULARIES = {"0": "lcsh", "1": "lcshac", "2": "mesh", "3": "nal", "5": "cash", "6": "rvm"}

_ENGLISH = {"lcsh", "lcshac", "mesh", "nal", "cash", "sears"}
_URI = re.compile(r"(?:\(uri\) ?)?([a-z][a-z0-9+.-]*:\S+)", re.IGNORECASE)
_RELATION = re.compile(r"(?:exact|close|broad|narrow|related)Match$")
# The codes of ISO 25964.
_RELATIONS = {"=EQ": "exactMatch", "BM": "broadMatch", "NM": "narrowMatch", "RM": "relatedMatch"}


def read_heading(field: Field) -> str:
    """Return the text of a heading, with "--" between its levels."""
    lower_levels = "abcdvxyz" if field.tag in ("753", "754") else "vxyz"
    text = ""
    for code, words in field.subfields:
        if words and code.isalpha() and code not in "iw":
            joint = "--" if code in lower_levels else " "
            text = f"{text}{joint}{words}" if text else words
    return text


def is_index_term(field: Field) -> bool:
    """Return whether a field is the scheme's own term, not a heading of another vocabulary."""
    if source := field.first("2"):
        return source.lower().startswith(RELATIVE_INDEX)
    return field.tag in ("720", "753") or (field.indicators[1] == " " and not _read_uris(field))


def read_mappings(field: Field, lang: str) -> Iterator[Mapping]:
    """Yield a mapping for each URI in the field, or one for its heading if it has no URI."""
    vocabulary = field.first("2") or VOCABULARIES.get(field.indicators[1])
    stated = field.local("lang")
    lang = stated[0] if stated else "en" if vocabulary in _ENGLISH else lang
    words = read_heading(field) if stated else without_stop(read_heading(field))
    label = Text(words, lang) if words else None
    code = field.first("4")
    named = _RELATION.search(code)
    relation = named[0] if named else _RELATIONS.get(code, "closeMatch")
    uris = _read_uris(field)
    for uri in uris:
        yield Mapping(label, uri, vocabulary, relation)
    if label and not uris:
        yield Mapping(label, None, vocabulary, relation)


def _read_uris(field: Field) -> list[str]:
    return [found[1] for text in field.all("01") if (found := _URI.fullmatch(text))]
