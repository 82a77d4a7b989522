"""Alphabetical order as each language has it, such as Å, Ä and Ö after Z in Finnish."""

import icu

#: Quotes and brackets that open a term do not count in filing.
_OPENING = "\"'([{«»„“”‘’¿¡ "


class Alphabet:
    """The letters and filing order of one language."""

    def __init__(self, lang: str) -> None:
        locale = icu.Locale.forLanguageTag(lang)
        self._collator = icu.Collator.createInstance(locale)
        self._letters = (
            icu.AlphabeticIndex(locale).addLabels(icu.Locale("en")).buildImmutableIndex()
        )

    def key(self, text: str) -> bytes:
        """Return bytes that compare as the texts are filed."""
        return bytes(self._collator.getSortKey(text.lstrip(_OPENING)))

    def initial(self, text: str) -> str:
        """Return the letter under which a text is listed, or "#" if the alphabet has none."""
        label, kind = self._letters[self._letters.getBucketIndex(text.lstrip(_OPENING))]
        return str(label) if kind == icu.UAlphabeticIndexLabelType.NORMAL else "#"
