"""Comparing text as readers do, in any script, and choosing among languages.

What a character is, and where words end in a script without spaces, comes from ICU. It is loaded
when the first text that is not ASCII needs it.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

#: Quotes and brackets that open a term do not count in comparing or filing it.
OPENING_SIGNS = "\"'([{«»„“”‘’¿¡「『《 "

#: Signs that readers type as an apostrophe or leave out: the ayn, alif and soft sign of romanised
#: text, the Hebrew geresh, and the non-joiner between the parts of a Persian word.
_APOSTROPHES = "'`´‘’ʹʺʻʼʽʾʿˈꞌ׳״\u200c"
#: Letters that writers use for one another, though Unicode holds them apart.
_VARIANTS = {
    **dict.fromkeys(_APOSTROPHES, "'"),
    **dict(zip("ىیےٱةەہھک", "ييياههههك", strict=True)),
    **dict(zip("ךםןףץ", "כמנפצ", strict=True)),
    **dict.fromkeys("‐‑־", "-"),
    "\u0640": "",  # The tatweel only stretches an Arabic word.
    "\u0901": "\u0902",  # Hindi writes the candrabindu also as an anusvara.
    "\u200b": " ",  # The zero-width space parts the words of Thai and Khmer.
    "ำ": "ำ",  # ICU's dictionaries know these Thai and Lao vowels only in one piece.
    "ຳ": "ຳ",
}
#: The marks that a reader may leave out. Those of Indic scripts, Thai and kana make another word.
_ACCENTS = (
    "[[[:Mn:]&[[:Inherited:][:Cyrillic:][:Arabic:][:Hebrew:][:Syriac:]][:ccc=Nukta:]]"
    "-[\u3099\u309a]]"
)
#: The scripts in which a run of letters may be many words.
_UNSPACED = "[[:Han:][:Hiragana:][:Katakana:][:Hangul:][:Line_Break=Complex_Context:]\u30fc]"
_COMPOUNDING = "[[:Han:][:Hangul:]]"

_ASCII_WORD = re.compile("[a-z0-9]+")
_ARABIC_ARTICLE = re.compile(r"(?<!\w)ال(?=\w\w)")
#: The article, conjunction and prepositions that Arabic and Hebrew write as part of the next word.
_PROCLITICS = re.compile(r"(?:[وبكف]ال|لل)(?=\w\w)|(?:و|וה|[הובל])(?=\w{3})")
_HEBREW_ABBREVIATION = re.compile('(?<=[א-ת])"(?=[א-ת])')
#: An apostrophe that ends a word: after an elided article, and before an English possessive.
_ELISION = re.compile(r"(?<![\w'])([dl]|qu|un|(?:d[ae]|ne|su|a)ll)'|'(?=s\b)")
#: More characters than any word of an unspaced script has.
_LONGEST_WORD = 16


def fold(text: str) -> str:
    """Return a text without case, accents, apostrophes, letter variants and the Arabic article."""
    folded = _fold_characters(text).replace("'", "")
    return folded if folded.isascii() else _ARABIC_ARTICLE.sub("", folded)


def words(text: str) -> list[str]:
    """Return the words of a text, folded. None holds an ASCII sign or space."""
    folded = _fold_characters(text)
    if "'" in folded:
        folded = _ELISION.sub(r"\1 ", folded).replace("'", "")
    if folded.isascii():
        return _ASCII_WORD.findall(folded)
    found = []
    for run in _split_runs(_ARABIC_ARTICLE.sub("", folded)):
        found += _join_lone_characters(_break_run(run)) if is_unspaced(run) else [run]
    return found


def index_words(text: str) -> list[str]:
    """Return what to index for a text: its `words`, then the other forms that should find it.

    Those are such as "brien" for "O'Brien", or a word without the particles that are joined
    to it. Search them for words that begin as the query's `words` do.
    """
    found = words(text)
    if text.isascii() and "'" not in text and "`" not in text:
        return found
    folded = _fold_characters(text)
    runs = _split_runs(folded.replace("'", ""))
    forms = runs + _split_runs(folded) if "'" in folded else runs
    others: list[str] = []
    for run in dict.fromkeys(forms):
        others += [run] if run.isascii() else _list_forms(run)
    known = set(found)
    return found + [form for form in dict.fromkeys(others) if form not in known]


def is_unspaced(word: str) -> bool:
    """Return whether a word is in a script that writes compounds or sentences without spaces."""
    return not word.isascii() and _SPACING[ord(word[0])] == "u"


def is_compound_part(word: str) -> bool:
    """Return whether a word keeps its sense inside a longer one, as 文学 does in 英文学.

    Kana and Thai letters only spell sounds, and so turn up in unrelated words.
    """
    return len(word) > 1 and is_unspaced(word) and _make_set(_COMPOUNDING).containsAll(word)


@cache
def load_icu() -> Any:
    """Return the module `icu`, which takes too long to import for every command to do so."""
    import icu

    return icu


def choose_language(available: Iterable[str], wanted: str | None, default: str) -> str | None:
    """Return the best of the available language tags, or None if there is none.

    The order is the same everywhere: the language wanted, untagged text, the scheme's own language,
    any other. Among the forms of one language, that in the same script wins, and then the longest
    tag that the wanted one begins with.
    """
    tags = tuple(available)
    if len(tags) == 1:
        return tags[0]
    return _choose_among(tags, (wanted or default).lower(), default)


# Characters


class _CharacterMap(dict[int, str]):
    """A table for `str.translate` that works out each character when it first meets it."""

    def __init__(self, convert: Callable[[str], str]) -> None:
        self._convert = convert

    def __missing__(self, code: int) -> str:
        converted = self._convert(chr(code))
        if code <= 0xFFFF:  # That bounds the table, whatever visitors type.
            self[code] = converted
        return converted


@cache
def _make_set(pattern: str) -> Any:
    return load_icu().UnicodeSet(pattern)


@cache
def _make_latin_transliterator() -> Any:
    return load_icu().Transliterator.createInstance("[:Latin:] Latin-ASCII; Lower")


def _fold_character(character: str) -> str:
    if character in _VARIANTS:
        return _VARIANTS[character]
    if unicodedata.category(character) == "Cs":
        return " "
    normalizer = load_icu().Normalizer2
    plain = normalizer.getNFKCCasefoldInstance().normalize(character)
    folded = ""
    for part in normalizer.getNFDInstance().normalize(plain):
        if part.isdecimal():
            folded += str(int(part))
        elif part.isascii():
            folded += part
        elif part in _VARIANTS:
            folded += _VARIANTS[part]
        elif not _make_set(_ACCENTS).contains(part):
            folded += _make_latin_transliterator().transliterate(part)
    return folded


def _blank_sign(character: str) -> str:
    return character if unicodedata.category(character)[0] in "LMN" else " "


_FOLDED = _CharacterMap(_fold_character)
_WITHOUT_SIGNS = _CharacterMap(_blank_sign)
#: "u" for a character of an unspaced script, and "-" for any other.
_SPACING = _CharacterMap(lambda character: "u" if _make_set(_UNSPACED).contains(character) else "-")


def _fold_characters(text: str) -> str:
    """Return a text with each character folded, and with "'" for every kind of apostrophe."""
    if text.isascii():
        return text.lower().replace("`", "'")
    folded = unicodedata.normalize("NFC", text.translate(_FOLDED))
    return _HEBREW_ABBREVIATION.sub("'", folded) if '"' in folded else folded


# Words


def _split_runs(folded: str) -> list[str]:
    """Return the runs of letters and digits, which also end where an unspaced script does."""
    runs = []
    for run in folded.translate(_WITHOUT_SIGNS).split():
        if run.isascii():
            runs.append(run)
            continue
        for stretch in re.finditer("u+|-+", run.translate(_SPACING)):
            runs.append(run[stretch.start() : stretch.end()])
    return runs


def _break_run(run: str) -> list[str]:
    """Return the words that ICU's dictionaries find in a run of an unspaced script."""
    icu = load_icu()
    text = icu.UnicodeString(run)  # ICU counts UTF-16 units, so it has to do the slicing too.
    breaks = icu.BreakIterator.createWordInstance(icu.Locale.getRoot())
    breaks.setText(text)
    return [str(text[start:end]) for start, end in pairwise([0, *breaks])]


def _join_lone_characters(parts: list[str]) -> list[str]:
    """Return the words with each lone Chinese character joined to the ones before it.

    It is an ending or part of an unknown name, and would by itself be found in unrelated words.
    """
    joined: list[str] = []
    for part in parts:
        has_room = bool(joined) and len(joined[-1]) < _LONGEST_WORD // 2
        if len(part) == 1 and has_room and _make_set("[:Han:]").containsAll(joined[-1] + part):
            joined[-1] += part
        else:
            joined.append(part)
    return joined


def _list_forms(run: str) -> Iterator[str]:
    """Yield the forms under which a run of letters is indexed."""
    if is_unspaced(run):
        # Each word with what follows it, since a query out of context may be cut in other places.
        start = 0
        for word in _break_run(run):
            yield run[start : start + _LONGEST_WORD]
            start += len(word)
    else:
        yield run
        if particle := _PROCLITICS.match(run):
            yield run[particle.end() :]


# Languages


@lru_cache(maxsize=1024)
def _choose_among(tags: tuple[str, ...], first: str, default: str) -> str | None:
    for language in (first, "", default):
        forms = [tag for tag in tags if _primary(tag) == _primary(language)]
        if language in forms:
            return language
        if forms:
            return forms[0] if len(forms) == 1 else _choose_form(forms, language)
    return min(tags, default=None)


def _choose_form(forms: list[str], wanted: str) -> str:
    """Return the form of a language that is nearest to the one wanted: zh-hant for zh-tw."""

    def rank(tag: str) -> tuple[bool, int, int, str]:
        subtags, asked = set(tag.split("-")), set(wanted.split("-"))
        is_other_script = _find_script(tag) != _find_script(wanted)
        return is_other_script, -len(subtags & asked), len(subtags - asked), tag

    return min(forms, key=rank)


def _find_script(tag: str) -> str:
    """Return the script that a tag names or implies, or "" if ICU cannot tell."""
    icu = load_icu()
    try:
        locale = icu.Locale.forLanguageTag(tag)
        locale.addLikelySubtags()
    except icu.ICUError:
        return ""
    return str(locale.getScript())


def _primary(tag: str) -> str:
    return tag.partition("-")[0]
