"""Telling which code page a file that is not Unicode was saved in.

Statistical detectors need more text than a short table has. So each usual code page is judged by
whether the words it gives could all be of one language, and a detector takes the other scripts.
"""

import re
from collections import Counter
from itertools import pairwise

_WESTERN = (
    "äöüßé",  # German
    "éèàçêâîôûëïùœæü",  # French
    "áéíóúñü",  # Spanish
    "ãçáéíóúõêâôà",  # Portuguese
    "àèéíòóúçïü",  # Catalan
    "àèéìòù",  # Italian
    "åäöéü",  # Swedish, Finnish
    "åæøéü",  # Danish, Norwegian
    "áðéíóúýþæö",  # Icelandic
)
_CENTRAL = (
    "áčďéěíňóřšťúůýž",  # Czech
    "áäčďéíĺľňóôŕšťúýž",  # Slovak
    "ąćęłńóśźż",  # Polish
    "áéíóöőúüű",  # Hungarian
    "čćđšž",  # Croatian, Slovene
    "ăâîşţ",  # Romanian
)
_BALTIC = ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž")
_TURKISH = ("çğıöşüâ",)
_CYRILLIC = (
    "абвгдеёжзийклмнопрстуфхцчшщъыьэюя",
    "абвгґдеєжзиіїйклмнопрстуфхцчшщьюя",
    "абвгдђежзијклљмнњопрстћуфхцчџш",
)
_GREEK = ("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊ",)

#: The alphabets that each code page serves. The commonest page is first, which settles a tie.
_CODE_PAGES = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1251": _CYRILLIC,
    "iso8859-2": _CENTRAL,
    "mac-roman": _WESTERN,
    "cp850": _WESTERN,
    "cp852": _CENTRAL,
    "koi8-u": _CYRILLIC,
    "cp866": _CYRILLIC,
    "iso8859-5": _CYRILLIC,
    "cp1254": _TURKISH,
    "cp1257": _BALTIC,
    "cp1253": _GREEK,
}
_FREQUENT = frozenset("оеаинтсрвліαοιετνησςρ")
_PUNCTUATION = frozenset("\xa0–—‘’‚“”„«»…•·§°©®€£¿¡×№ºª²³½´")
_INSIDE_WORDS = frozenset("\xa0’´")
_AFTER_WORDS = _INSIDE_WORDS | frozenset("‘“”«»–—®")
#: Spellings that the languages of a code page lack, and that misreading another one gives.
_UNLIKELY = re.compile(
    r"\bè\w|è(?![^\Waeiou]+u?[ei]|s?\b)|[ìù]\w|ø[íá]|[aeiou]ø|\wþ|œ[^uids]|ê[bdgkz]|’a\b"
    r"|\b[ьыъς]|ς\w|[aeiou]ĺ|\bč\b"
)
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_MOST_WORDS = 1000
#: Windows-1252 is so much the commonest that one odd word must not outweigh it.
_HEAD_START = 0.06


def guess(data: bytes) -> str:
    """Return the likeliest encoding of bytes that are not all valid UTF-8."""
    as_utf8 = data.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", as_utf8)) >= 2 * broken:
        return "utf-8"
    words = list(dict.fromkeys(w for w in _WORD.findall(data) if not w.isascii()))[:_MOST_WORDS]
    scores = {page: _score_code_page(words, page) for page in _CODE_PAGES}
    scores["cp1252"] += _HEAD_START
    best = max(scores, key=scores.__getitem__)
    if scores[best] > 0.6 or sum(map(len, words)) < 40:
        return best

    from charset_normalizer import from_bytes

    detected = from_bytes(data).best()
    latin = sum(len(word.decode("ascii", "ignore")) for word in words) > sum(map(len, words)) / 2
    return detected.encoding if detected and not latin else best


def _score_code_page(encoded: list[bytes], page: str) -> float:
    """Return about 1 if each character beyond ASCII fits one language and its place in a word."""
    words = [word.decode(page, "replace") for word in encoded]
    found = Counter(c for word in words for c in word.lower() if not c.isascii())
    alphabets = _CODE_PAGES[page]
    letters = max(sum(found[c] for c in alphabet) for alphabet in alphabets)
    # Names from a neighbouring language are usual in a catalogue.
    foreign = sum(found[c] for c in set("".join(alphabets))) - letters
    marks = sum(found[c] for c in _PUNCTUATION)
    frequent = sum(found[c] for c in _FREQUENT)
    faults = sum(_count_faults(word, alphabets in (_CYRILLIC, _GREEK)) for word in words)
    return (letters + marks + 0.6 * foreign + 0.3 * frequent - faults) / max(found.total(), 1)


def _count_faults(word: str, own_script: bool) -> float:
    """Return a penalty for what real words lack, such as mixed scripts or a capital inside."""
    beyond = sum(c.isalpha() and not c.isascii() for c in word)
    within = sum(c.isascii() for c in word)
    if own_script:
        misplaced = 1.5 * beyond if within else 0.5 * (beyond == 1)
    else:
        misplaced = beyond if beyond > 2 and not within else 0
    return (
        misplaced
        + sum(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word))
        + sum(0.5 if c in "–—" else not c.isalpha() and c not in _INSIDE_WORDS for c in word[1:-1])
        + 0.5 * (len(word) > 2 and not word[-1].isalpha() and word[-1] not in _AFTER_WORDS)
        + 0.5 * (word[1:2].isupper() and word[2:].islower() and not word[:2].isascii())
        + 0.1 * (not word[0].isalpha() and word[1:2].islower())
        + 0.5 * len(_UNLIKELY.findall(word.lower()))
    )
