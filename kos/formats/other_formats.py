"""The formats from which kos reads no catalogue, named so that none is taken for another."""

import re

from kos.formats.source import Source

_PICA_TAG = r"[012][0-9]{2}[A-Z@]"
_ELEMENT = r"(?s:<.*?)?<(?:[\w.-]+:)?"
_DISPLAY = "a display of MARC records"
#: How a file in each format begins, and what an error message calls it.
_FORMATS = (
    (rf"(?:[^\n]*+\n){{0,4}}?[\x1d\x1e]?{_PICA_TAG}(?:/[0-9]{{2,3}})? [$\x1fƒ]\w", "PICA+"),
    (r"(?:[^\n]*+\n){0,4}?(?:0100 [0-9X]+\s+)?0500 [A-Z][a-zA-Z]{1,3}\s+[0-9]{4} ", "PICA3"),
    (rf"""{_ELEMENT}datafield\s+tag=["']0[02][0-9][A@]["']""", "PICA XML"),
    (rf'(?:\[\s*){{2,3}}"{_PICA_TAG}"\s*,', "PICA JSON"),
    (r"(?:### |(?:[^\n]*+\n)??[0-9]{9} LDR   L )?.{6}M2\.0[0-9]", "MAB2"),
    (rf"{_ELEMENT}datensatz\s", "MABxml"),
    (r"\*\*\* DOCUMENT BOUNDARY", "Symphony's flat MARC"),
    (r"(?:[^\n]*+\n){0,5}?TY  - [A-Z]", "RIS"),
    (r"(?i)(?:%[^\n]*+\s++)*+@(?:book|article|in\w+|misc|\w*thesis|\w*report)\s*\{", "BibTeX"),
    (r"%0 [A-Z]\w+[^\n]*\n%[A-Z0-9] ", "EndNote's tagged format"),
    (r"(?:(?:LDR|LEADER|000)[ :\t]+)?[0-9 ]{5}[a-z]{3}[ a#]{2}22[ -~]{0,14}\r?\n00[0-9]", _DISPLAY),
    (r"(?:[^\n\x1e]*+\n){1,40}?(?:245|200)[ \t][ \t0-9#_\\]{2,6}[$|‡ǂ*]a", _DISPLAY),
    (r"(?i)(?:#[^\n]*+\s++)*+@?(?:prefix \S*:|base) *<", "Turtle"),
    (rf"{_ELEMENT}ONIX[Mm]essage\b", "ONIX"),
    (rf"{_ELEMENT}mods(?:Collection)?[\s>]", "MODS"),
    (rf"{_ELEMENT}dc\s[^>]*(?:oai_dc|dc-schema|/dc/elements)", "Dublin Core"),
    (rf"{_ELEMENT}oai_marc\b", "OAI MARC"),
)  # fmt: skip
#: An XML file with these holds MARC, whatever else it wraps around the records.
_MARCXML = re.compile(r"""datafield\s[^<>]*tag=["'](?:245|200)["']""")


def name_format(source: Source) -> str | None:
    """Return the name of the file's format, if it is a known one that kos does not read."""
    text = source.head_text
    if text.startswith("<") and _MARCXML.search(text):
        return None
    return next((name for pattern, name in _FORMATS if re.match(pattern, text)), None)
