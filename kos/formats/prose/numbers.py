"""Finding a scheme's class numbers in running text, and telling them from years and measures."""

import re
import unicodedata
from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from kos.formats.prose.language import Language
from kos.formats.prose.patterns import LETTER, any_word, is_letter
from kos.notation import ddc
from kos.notation.system import LAST, NotationSystem

_DEWEY = re.compile(
    r"(?:T[1-7][A-C]?--[0-9]+(?:/[0-9]+)?(?:-[0-9]+)?|[0-9]{3}(?:/?\.[0-9]+(?:/[0-9]+)?)?"
    r"(?:[-–](?:[0-9]{3}(?:\.[0-9]+)?|\.[0-9]+))?)(?::[0-9]+(?:-[0-9]+)?)*"
)
_TOKEN = re.compile(rf"{LETTER}+(?:\.{LETTER}+)*")
_FRACTION = re.compile(r"\.[0-9]+")
_GOES_ON = re.compile(rf"{LETTER}|[.,][0-9]|-[a-zà-ÿ]{{2}}")
_RANGE_SIGN = re.compile(r" ?(?:--|[-–—―~〜～/]) ?")
_YEAR = re.compile(r"(?:1[0-9]|20)[0-9]{2}")
_WITH_POINTS = re.compile(r"[0-9]{2}(?:\.[0-9A-Z]+)+")
#: Japanese and Chinese text may have its digits in full width.
_FULL_WIDTH = re.compile("[０-９]+(?:．[０-９]+)*")
_WORDS = re.compile(r"\w+")
_BRACKETED_CAPTION = re.compile(
    r"\s*(?:<(?!/)([^<>\n]+)>|“([^“”\n]+)”|(?<=\s)\"([^\"\n]+)\"|\(([^()\n]+)\))"
)
_SIGNS_AFTER = re.compile(r"[+*†]|\.\.\.|\.-(?!\w)|")
_AUXILIARY = re.compile(r'[(":][0-9]')
_UDC_SIGN = re.compile(r"^[+:\[]|[0-9][+:][0-9:\[(]")
#: How far back a word can stand that says what a number is.
_CONTEXT = 30


@dataclass(slots=True)
class Mention:
    """Characters of a text that are, or may be, a class number or a range of them."""

    start: int
    end: int
    #: False where it could as well be a word or a quantity, so that only a cue makes it a number.
    sure: bool
    #: Where the class's caption is repeated after the number.
    caption: tuple[int, int] | None = None
    #: Where all that belongs to it ends: a sign such as "+", and the caption with its brackets.
    last: int = 0


class Meaning(NamedTuple):
    """The class that a printed number stands for, or the two ends of a range."""

    first: str
    last: str | None = None
    #: Where the sign between the ends stands in the printed range.
    sign: tuple[int, int] = (0, 0)


class ClassNumbers:
    """The numbers of a scheme, each with its captions."""

    def __init__(self, system: NotationSystem, captions: Mapping[str, Collection[str]]) -> None:
        self.system, self.captions = system, captions
        self._is_dewey = system is ddc.SYSTEM
        # In UDC a hyphen begins an auxiliary.
        self._is_udc = system.name == "udc"
        self._range_sign = re.compile("/") if self._is_udc else _RANGE_SIGN
        self._lengths = sorted(set(map(len, captions)), reverse=True)
        initials = {number[0] for number in captions}
        # A number may be given by its digits after the point alone, as in "see .5".
        initials.update("0123456789T" if self._is_dewey else ".")
        characters = re.escape("".join(sorted(initials)))
        # The first character is looked for before what stands behind it, which is much quicker.
        self._start = re.compile(rf"[{characters}](?<!{LETTER}.)(?<![0-9][.,].)")

    @cached_property
    def _shapes(self) -> set[str]:
        return {_shape(number) for number in self.captions if any(map(str.isdigit, number))}

    @cached_property
    def _in_order(self) -> list[str]:
        return sorted(self.captions)

    @cached_property
    def _caption_words(self) -> set[str]:
        words: set[str] = set()
        for captions in self.captions.values():
            for caption in captions:
                words.update(_WORDS.findall(caption))
        return words

    @cached_property
    def _without_spaces(self) -> dict[str, str]:
        return {number.replace(" ", ""): number for number in self.captions if " " in number}

    def _spelt_otherwise(self, printed: str) -> str | None:
        """Return 0111 for "01.11" in a scheme with no points, and AN 170 for "AN170"."""
        if _WITH_POINTS.fullmatch(printed) and _shape(printed) not in self._shapes:
            bare = printed.replace(".", "")
            return bare if bare in self.captions else None
        return self._without_spaces.get(printed)

    def may_occur_in(self, text: str) -> bool:
        """Tell quickly whether a text is worth searching."""
        return bool(self._start.search(_narrow(text)))

    def find(self, text: str, language: Language, own: str = "") -> Iterator[Mention]:
        """Yield what may be class numbers. `own` is the number of the class that has the text."""
        text, position = _narrow(text), 0
        while found := self._start.search(text, position):
            start = found.start()
            end, listed = self._number_at(text, start, own)
            position = max(end, start + 1)
            if end == start:
                continue
            named = follows_class_word(text, start, language)
            named = named or bool(_context(language).class_word_after.match(text, end))
            if is_quantity(text, start, end, language, named=named):
                continue
            mention = Mention(start, end, sure=named and listed)
            find_caption(text, mention, self.captions_of(text[start:end], own))
            if listed and not mention.sure:
                mention.sure = bool(mention.caption) or self._is_distinctive(text, mention)
            position = mention.last
            yield mention

    def _number_at(self, text: str, start: int, own: str) -> tuple[int, bool]:
        """Return where the number or range at `start` ends, and whether the scheme has it."""
        if self._is_dewey:
            found = _DEWEY.match(text, start)
            if not found or _GOES_ON.match(text, found.end()):
                return start, False
            return found.end(), len(found[0]) > 3 or found[0] in self.captions
        end, listed = self._single_at(text, start, own)
        if end > start and (sign := self._range_sign.match(text, end)):
            last, last_listed = self._single_at(text, sign.end(), text[start:end])
            if last > sign.end() and self.resolve(text[start:last], own):
                return last, listed or last_listed
            # What goes on as "15-1945" or "1/2" is no class number, whatever it begins with.
            if " " not in sign[0] and text[sign.end() : sign.end() + 1].isdigit():
                return start, False
        return end, listed

    def _single_at(self, text: str, start: int, near: str) -> tuple[int, bool]:
        for length in self._lengths:
            number, end = text[start : start + length], start + length
            listed = len(number) == length and number in self.captions and _WORDS.search(number)
            if listed and not _GOES_ON.match(text, end):
                return end, True
        if (short := _FRACTION.match(text, start)) and _in_full(short[0], near) in self.captions:
            return short.end(), True
        token = _TOKEN.match(text, start)
        if not token or _GOES_ON.match(text, token.end()):
            return start, False
        if self._first_beginning(token[0]):
            # The point of "54. (informatics)" belongs to the number, and ends no sentence.
            has_point = text.startswith((". (", ". <"), token.end())
            return token.end() + has_point, has_point
        if self._spelt_otherwise(token[0]):
            # With a point that the scheme lacks, it may as well be a quantity.
            return token.end(), "." not in token[0]
        return (token.end() if _shape(token[0]) in self._shapes else start), False

    def _is_distinctive(self, text: str, mention: Mention) -> bool:
        """Tell whether a number of the scheme could hardly be anything else."""
        number = text[mention.start : mention.end]
        if mention.last > mention.end or _AUXILIARY.match(text, mention.end):
            return True
        parts = self._range_sign.split(number)
        if self._is_udc and all(part.isdigit() for part in parts):
            if text.endswith(('"', "("), 0, mention.start):  # An auxiliary of time or place.
                return False
            around = text[max(mention.start - 1, 0) : mention.end + 2]
            has_caption = around[-2:-1] == " " and around[-1].isupper()
            return len(parts[0]) == 3 or has_caption or bool(_UDC_SIGN.search(around))
        if all(part.isdigit() for part in parts):
            padded = number.startswith("0") and len(parts[0]) > 1
            if is_year(parts[0]):
                return False
            is_long = len(parts[0]) > (4 if parts[0].endswith("00") else 3)
            return padded or is_long or ("/" in number and len(parts[0]) > 2)
        if re.fullmatch(r"\([0-9]+\)|-[0-9]+", number):
            return False
        if not number.isalpha():
            return True
        opens_sentence = not re.search(
            r"[\w,;:(“]\s?$", text[max(mention.start - 2, 0) : mention.start]
        )
        is_word = number in self._caption_words or number.islower()
        return len(number) > 1 and not is_word and (number.isupper() or not opens_sentence)

    def _first_beginning(self, digits: str) -> str | None:
        """Return 15.00 for "15", in a scheme that pads its numbers."""
        place = bisect_left(self._in_order, f"{digits}.")
        following = self._in_order[place] if place < len(self._in_order) else ""
        rest = following.removeprefix(f"{digits}.")
        return following if rest != following and re.fullmatch("0+", rest) else None

    def resolve(self, printed: str, own: str = "") -> Meaning | None:
        """Return the class that a printed number means, or the first and last of a range."""
        printed = _narrow(printed)
        if single := self._resolve_single(printed, own):
            return Meaning(single)
        for sign in self._range_sign.finditer(printed):
            first = _in_full(printed[: sign.start()], own)
            last = _in_full(printed[sign.end() :], first)
            if not first or first >= last:
                continue
            # The ends of a range need not be classes themselves.
            numbers = self._in_order
            start, end = self._resolve_single(first, own), self._resolve_single(last, own)
            if start and not end and _shape(last) in self._shapes:
                end = numbers[bisect_left(numbers, last + LAST) - 1]
            if end and not start and _shape(first) in self._shapes:
                start = numbers[bisect_left(numbers, first)]
            if start and end:
                return Meaning(start, end, sign.span())
        return None

    def _resolve_single(self, printed: str, own: str) -> str | None:
        for number in (printed, self.system.spelling(printed), _in_full(printed, own)):
            if number in self.captions:
                return number
        return self._first_beginning(printed.removesuffix(".")) or self._spelt_otherwise(printed)

    def captions_of(self, printed: str, own: str = "") -> Collection[str]:
        """Return the captions of the class that a number means, or of the first of a range."""
        found = self.resolve(printed, own)
        return self.captions[found.first] if found else ()


class AnyNumbers(ClassNumbers):
    """Stands in where the scheme is not at hand: whatever looks like a number may be one."""

    _LIKE_A_NUMBER = re.compile(r"(?<![^\s→>:])(?:(?=\S*[0-9])\S*[^\s.,;:]|[A-Z]{1,3}(?![^\s.,;]))")

    def __init__(self) -> None:
        super().__init__(ddc.SYSTEM, {})

    def may_occur_in(self, text: str) -> bool:
        return True

    def find(self, text: str, language: Language, own: str = "") -> Iterator[Mention]:
        for found in self._LIKE_A_NUMBER.finditer(text):
            yield Mention(*found.span(), sure=False, last=found.end())


def find_known(
    text: str,
    numbers: Collection[str],
    language: Language,
    captions_of: Callable[[str], Collection[str]] = lambda number: (),
) -> Iterator[Mention]:
    """Yield the places in a note of the numbers that it is already known to cite."""
    present = [number for number in numbers if number in text]
    if not present:
        return
    options = "|".join(map(re.escape, sorted(present, key=len, reverse=True)))
    position = 0
    for found in re.finditer(rf"(?<![0-9][.,/-])(?:{options})", text):
        start, end = found.span()
        goes_on = _GOES_ON.match(text, end) or re.match("[-/][0-9]", text[end : end + 2])
        if start < position or goes_on or (start and is_letter(text, start - 1)):
            continue
        named = follows_class_word(text, start, language)
        if not is_quantity(text, start, end, language, named=named):
            mention = Mention(start, end, sure=True)
            find_caption(text, mention, captions_of(found[0]))
            position = mention.last
            yield mention


def find_caption(text: str, mention: Mention, captions: Collection[str]) -> None:
    """Note where the mention ends, with any sign and repeated caption that follow its number."""
    signs = _SIGNS_AFTER.match(text, mention.end)
    mention.last = after = signs.end() if signs else mention.end
    bracketed = _BRACKETED_CAPTION.match(text, after)
    if bracketed and bracketed.lastindex:
        words = set(_WORDS.findall(bracketed[bracketed.lastindex].casefold()))
        # Round brackets hold all sorts of remarks, and the other kinds only captions.
        if bracketed.lastindex < 4 or any(_shares_words(words, caption) for caption in captions):
            mention.caption, mention.last = bracketed.span(bracketed.lastindex), bracketed.end()
        return
    start = after + len(text[after : after + 3]) - len(text[after : after + 3].lstrip(",: "))
    for caption in captions:
        end = start + len(caption)
        if start > after and text[start:end] == caption and not is_letter(text, end):
            mention.caption, mention.last = (start, end), end


def follows_class_word(text: str, start: int, language: Language) -> bool:
    """Tell whether a word such as "division" stands before the number at `start`."""
    return bool(_context(language).class_word.search(text, max(start - _CONTEXT, 0), start))


def is_quantity(text: str, start: int, end: int, language: Language, *, named: bool) -> bool:
    """Tell whether the words around a number show it to be a year, an amount or a measure.

    If a word such as "group" has `named` it, only a longer phrase such as "age group" can.
    """
    context = _context(language)
    before = context.quantity_word.search(text, max(start - _CONTEXT, 0), start)
    if named:
        return bool(before and context.class_word.search(before[0]))
    return bool(before or (text[end - 1].isdigit() and context.unit.match(text, end)))


def is_year(text: str) -> bool:
    return bool(_YEAR.match(text)) and not text[4:5].isdigit()


def _narrow(text: str) -> str:
    """Return the text with ordinary digits, each in the place of the one that it stands for."""
    if text.isascii():
        return text
    return _FULL_WIDTH.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)


def _shares_words(words: set[str], caption: str) -> bool:
    wanted = set(_WORDS.findall(caption.casefold()))
    return 2 * len(words & wanted) >= min(len(words), len(wanted)) > 0


def _in_full(number: str, near: str) -> str:
    """Return 762.1 for ".1", in a note of 762.8."""
    return near.partition(".")[0] + number if _FRACTION.fullmatch(number) else number


def _shape(number: str) -> str:
    return re.sub("[A-Z]", "A", re.sub("[a-z]", "a", re.sub("[0-9]", "9", number)))


@dataclass(frozen=True)
class _Context:
    """Expressions for the words before and after a number that say what it is."""

    class_word: re.Pattern[str]
    class_word_after: re.Pattern[str]
    quantity_word: re.Pattern[str]
    unit: re.Pattern[str]


@lru_cache(maxsize=64)
def _context(language: Language) -> _Context:
    # The unit of "1.5 to 2.5 kg" belongs to both numbers.
    between = f"{language.any_word('range_words')}|{language.any_word('conjunctions')}"
    second = f"(?: (?:{between}) [0-9][0-9.,]*)?"
    return _Context(
        re.compile(rf"{language.any_word('before_numbers')}[\s:：“\"]*$", re.IGNORECASE),
        re.compile(rf"\*? ?{language.any_word('after_numbers')}"),
        re.compile(rf"{language.any_word('before_quantities')} ?$", re.IGNORECASE),
        # A unit may touch its number, so the start of a word is not asked for.
        re.compile(f"{second}[ \u00a0-]?" + any_word(language.words["units"], starts=False)),
    )
