"""Decides whether a caption keeps its capitals when it becomes a topic."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache, cached_property

from babel import Locale, localedata

from kos.formats.prose.language import Language

_WORD = re.compile(r"[^\W\d_][\w'’]*")
_IN_MID_SENTENCE = re.compile(r"(?<=[\w,;)]) \(?([^\W\d_]+)")
_NEXT_SENTENCE = re.compile(r"[.!?] +([^\W\d_])")
#: An edition's use of title case is judged only if it has this many captions of several words.
_LEAST_CAPTIONS = 20
#: Shorter words than this turn up inside names by chance.
_SHORTEST_PART = 5


class LetterCase:
    """What an edition's own captions and notes in one language show of its use of capitals."""

    def __init__(self, language: Language, captions: Iterable[str], notes: Iterable[str]) -> None:
        self._language = language
        self._small_words = set(language.words["small_words"])
        self._in_running_text: Counter[str] = Counter()
        self._is_common = cache(self._look_up)
        titles = phrases = 0
        sentences = []
        for caption in captions:
            if " " in caption and not caption.isupper():
                phrases += 1
                if self._is_in_title_case(caption):
                    titles += 1
                else:
                    sentences.append(caption)
        self._writes_titles = phrases >= _LEAST_CAPTIONS and titles > 0.4 * phrases
        self._in_running_text.update(_IN_MID_SENTENCE.findall("\n".join([*sentences, *notes])))

    def _is_in_title_case(self, caption: str) -> bool:
        """Tell "Pulp Mills" and "Care of Children" from "Pulp mills"."""
        if caption[1:].islower():
            return False
        later = [word for word in _WORD.findall(caption)[1:] if word not in self._small_words]
        return bool(later) and all(word[0].isupper() for word in later)

    def as_topic(self, caption: str) -> str:
        """Return the caption without its first capital, if that is known to be right."""
        words = _WORD.findall(caption)
        if not words or not caption.startswith(words[0]) or not words[0][0].isupper():
            return caption
        if self._language.words["capitalises_nouns"] or self._writes_titles:
            return caption
        if self._is_a_whole(caption, words) or not self._is_common(words[0]):
            return caption
        return caption[0].lower() + caption[1:]

    def _is_a_whole(self, caption: str, words: list[str]) -> bool:
        """Tell whether a caption is a name, a title or several sentences, and so stays as it is."""
        if caption[1:].islower() and len(words[0]) > 1:
            return False
        first = caption.split()[0].partition("--")[0]
        if any(map(str.isupper, first[1:])) or (len(words[0]) == 1 and words[0] != "A"):
            return True
        if any(letter.isupper() for letter in _NEXT_SENTENCE.findall(caption)):
            return True
        if words[0].lower() in self._small_words:  # As in "the Second World War".
            return False
        if (
            len(words) > 1
            and words[1][0].isupper()
            and caption.startswith(f"{words[0]} {words[1]}")
        ):
            return True
        if self._is_in_title_case(caption):
            later = [word for word in words[1:] if word[0].isupper()]
            # "History of France" has its second capital for a name, and "Care of Children" has not.
            if words[0] in self._language.words["name_words"] or any(map(self._is_common, later)):
                return True
        return any(" ".join(words[:count]) in self._names for count in range(2, 5))

    def _look_up(self, word: str) -> bool:
        """Tell whether a capitalised word is known to be a common word, and no name."""
        word = re.sub("['’]s?$", "", word)
        lower = word.lower()
        if word in self._names or word[1:] != lower[1:]:
            return False
        if lower in self._small_words:
            return True
        small, capital = self._in_running_text[lower], self._in_running_text[word]
        if small > capital:
            return True
        dictionary = _dictionary(self._language.tag)
        # One name such as "the International Red Cross" does not make a name of each word in it.
        if word in dictionary or capital > small + 1:
            return False
        return _is_common_in(dictionary, lower) or _is_compound(dictionary, lower)

    @cached_property
    def _names(self) -> set[str]:
        """The names of places and languages, as they are spelt in mid-sentence."""
        if not localedata.exists(self._language.tag):
            return set()
        locale = Locale.parse(self._language.tag)
        names = {*locale.territories.values(), *locale.languages.values()}
        return {name for name in names if name[:1].isupper()}


def _is_common_in(dictionary: Mapping[str, str], word: str) -> bool:
    return dictionary.get(word, "").islower()


def _is_compound(dictionary: Mapping[str, str], word: str) -> bool:
    """Tell whether a word that the dictionary lacks is made of two common words."""
    for cut in range(_SHORTEST_PART, len(word) - _SHORTEST_PART + 1):
        first, second = word[:cut], word[cut:]
        is_name = first.capitalize() in dictionary
        if not is_name and _is_common_in(dictionary, first) and _is_common_in(dictionary, second):
            return True
    return False


@cache
def _dictionary(tag: str) -> Mapping[str, str]:
    """Return the words of a language, each with its base form in its own letter case."""
    from simplemma.strategies.dictionaries import DefaultDictionaryFactory

    try:
        return DefaultDictionaryFactory().get_dictionary({"no": "nb"}.get(tag, tag))
    except ValueError:
        return {}
