"""Alphabetical order as each language has it, such as Å, Ä and Ö after Z in Finnish."""

import re
from functools import lru_cache

from kos.schemes.text import OPENING_SIGNS, fold, load_icu

#: The initial of every text that does not begin with a letter.
OTHER = "#"

_NEXT_LEVEL = re.compile(r"\s*--\s*")
#: ICU files this before all else, so that "Art--history" comes before "Art galleries".
_END_OF_LEVEL = "\ufffe"
#: The ayn, alif and soft sign of romanised text, which ICU would file as letters.
_UNFILED = re.compile("[ʹʺʻʼʽʾʿ]")


class Alphabet:
    """The letters and filing order of one language. `get_alphabet` returns a shared one."""

    def __init__(self, lang: str) -> None:
        icu = load_icu()
        try:
            self._locale = icu.Locale.forLanguageTag(lang)
        except icu.ICUError:
            self._locale = icu.Locale.getRoot()
        self._collator = icu.Collator.createInstance(self._locale)
        self._collator.setStrength(icu.Collator.SECONDARY)  # Case does not count.
        index = icu.AlphabeticIndex(self._locale).addLabels(icu.Locale("en"))
        self._buckets = index.buildImmutableIndex()
        self._letters = [
            str(icu.UnicodeString(label).toLower(self._locale))
            if kind == icu.UAlphabeticIndexLabelType.NORMAL
            else ""
            for label, kind in self._buckets
        ]

    def key(self, text: str) -> bytes:
        """Return bytes that compare as the texts are filed. "--" begins a term's next level."""
        return bytes(self._collator.getSortKey(_prepare(text)))

    def initial(self, text: str) -> str:
        """Return the small letter under which a text is listed, such as "ch" in Czech.

        A letter of another script stands for itself, and `OTHER` for any other sign.
        """
        filed = _prepare(text)
        if not filed[:1].isalpha():
            return OTHER
        return self._letters[self._buckets.getBucketIndex(filed)] or fold(filed[0])[:1] or OTHER

    def capitalise(self, initial: str) -> str:
        """Return an initial in capitals, as an index prints it: "İ" for "i" in Turkish."""
        return str(load_icu().UnicodeString(initial).toUpper(self._locale))


@lru_cache(maxsize=256)
def get_alphabet(lang: str) -> Alphabet:
    """Return the alphabet of a language, or Unicode's default order if ICU does not know it."""
    return Alphabet(lang)


def _prepare(text: str) -> str:
    filed = (text if text.isascii() else _UNFILED.sub("", text)).lstrip(OPENING_SIGNS)
    return _NEXT_LEVEL.sub(_END_OF_LEVEL, filed) if "--" in filed else filed
