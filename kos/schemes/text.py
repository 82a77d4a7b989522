"""Comparing text as readers do, and choosing among languages."""

import re
import unicodedata
from collections.abc import Iterable

# Letters that readers take for accented ones, though Unicode does not decompose them.
_PLAIN = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05c7\u064b-\u065f]")
# Chinese and Japanese have no spaces, so there each character is a word.
_WORD = re.compile(r"[\u3040-\u30ff\u3400-\u9fff]|[^\W_\u3040-\u30ff\u3400-\u9fff]+")


def fold(text: str) -> str:
    """Return a text in lower case and without accents."""
    if text.isascii():
        return text.lower()
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold()).translate(_PLAIN)


def words(text: str) -> list[str]:
    """Return the words of a text, folded."""
    return _WORD.findall(fold(text))


def choose_language(available: Iterable[str], wanted: str | None, default: str) -> str | None:
    """Return the best of the available language tags, or None if there is none.

    The order is the same everywhere: the language wanted, untagged text, the scheme's own language,
    any other. A regional form answers for its language, and the reverse.
    """
    tags = list(available)
    if len(tags) == 1:
        return tags[0]
    first = (wanted or default).lower()

    def rank(tag: str) -> tuple[bool, bool, bool, bool, str]:
        language = _primary(tag)
        return tag != first, language != _primary(first), tag != "", language != default, tag

    return min(tags, key=rank, default=None)


def _primary(tag: str) -> str:
    return tag.partition("-")[0]
