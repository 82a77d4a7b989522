"""Removes the marks that library systems leave in text for their own use."""

import re
import sys
import unicodedata

from kos.formats.source import ILLEGAL_IN_XML

#: In ASCII text, any mark begins with one of these.
ASCII_SIGNS = re.compile("&#|<<|@")

# MARC-8 puts an accent before its letter, so decoding leaves it on the ampersand.
_REFERENCE = re.compile("&([\u0300-\u036f\ufe20-\ufe23]*)#(?:[xX]([0-9A-Fa-f]{1,6})|([0-9]{1,7}));")
_CONTROLS = re.compile("[\x88\x89\x98\x9c]|\x1b[HI]")
#: The signs around words that do not file. The last two are the controls in Windows-1252.
_PAIRS = (("<<", ">>"), ("¬", "¬"), ("≠", "≠"), ("{nsb}", "{nse}"), ("˜", "œ"), ("ˆ", "‰"))
_WORDS = r"([\w\[\"'’ʻ.¿¡][\w\[\]\"'’ʻ.,:¿¡ -]{0,40}?)"
_ENCLOSED = re.compile(
    "|".join(rf"(?<!\w){re.escape(begin)}{_WORDS}{re.escape(end)}" for begin, end in _PAIRS),
    re.IGNORECASE,
)
#: PICA marks the first word that files.
_AFTER_ARTICLE = re.compile(
    r"^((?:an?|the|de[mnrst]?|die|das|ein\w{0,2}|een|het|l[aeo]s?|une?|el|il|gli) )@(?=\w)",
    re.IGNORECASE,
)


def resolve_references(text: str) -> str:
    """Return text with Ł for `&#x0141;`, which is how MARC-8 holds a character that it lacks."""
    return _REFERENCE.sub(_resolve, text) if "&" in text else text


def _resolve(found: re.Match[str]) -> str:
    code = int(found[2], 16) if found[2] else int(found[3])
    if code > sys.maxunicode or ILLEGAL_IN_XML.match(chr(code)):
        return found[0]
    return unicodedata.normalize("NFC", chr(code) + found[1])


def remove_nonfiling_marks(text: str) -> str:
    """Return text without the marks around words that do not file, as in `<<The>> Alps`."""
    if text.isascii() and text.isprintable() and not ASCII_SIGNS.search(text):
        return text
    text = _ENCLOSED.sub(lambda found: found[found.lastindex or 0], _CONTROLS.sub("", text))
    return _AFTER_ARTICLE.sub(r"\1", text)
