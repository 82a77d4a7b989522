"""Cue words and patterns such as "For {topic}, see {target}" as regular expressions."""

import re
from collections.abc import Iterable, Mapping

#: Chinese, Japanese, Korean and Thai letters, which may touch a word or number without a space.
UNSPACED = "\u0e00-\u0e7f\u3000-\u30ff\u3400-\u9fff\uac00-\ud7af\uff00-\uffef"
#: A letter or digit of a script that parts its words by spaces. It is slow to compile.
LETTER = rf"[^\W_{UNSPACED}]"
is_letter = re.compile(LETTER).match

_TOKEN = re.compile(r"\{\w+\}|\*|[\s,，]+|[^\s,，*{]+|\{")
#: Writers differ in the punctuation that they put between a cue word and what follows it.
_GAP = r"[\s,:，：、]{0,30}"
_NEVER = "(?!)"


def word(text: str, *, starts: bool = True) -> str:
    """Return an expression for these characters, but not as part of a longer word."""
    start = r"(?<!\w)" if starts and is_letter(text[0]) else ""
    end = r"(?!\w)" if is_letter(text[-1]) else ""
    letters = r"\s+".join(map(re.escape, text.split()))
    return start + re.sub("['’]", "['’]", letters) + end


def any_word(words: Iterable[str], *, starts: bool = True) -> str:
    """Return an expression for any of these words. With `starts`, no letter may precede it."""
    longest_first = sorted(words, key=len, reverse=True)
    options = "|".join(word(text, starts=starts) for text in longest_first)
    return f"(?:{options or _NEVER})"


def any_phrase(phrases: Iterable[str]) -> re.Pattern[str]:
    """Compile phrases in which a star stands for any words, or none."""
    expressions = []
    for phrase in phrases:
        parts = [word(part.strip()) if part.strip() else "" for part in phrase.split("*")]
        expressions.append(".*".join(parts))
    return re.compile("|".join(expressions) or _NEVER, re.IGNORECASE | re.DOTALL)


def expression(pattern: str, placeholders: Mapping[str, str]) -> str:
    """Return the expression for a pattern. `placeholders` has one for each "{name}" in it."""
    tokens = _TOKEN.findall(pattern.strip())
    parts = []
    for token in tokens:
        if token in placeholders:
            parts.append(placeholders[token])
        elif token == "*":
            parts.append(r"\w[\w.-]*(?: \w[\w.-]*){0,3}?")
        elif token.strip(" ,，"):
            parts.append(word(token))
    # A comma that ends a pattern is itself the cue.
    end = "(?=[,，])" if tokens[-1].strip() in (",", "，") else ""
    return _GAP.join(parts) + end


def cue_letters(pattern: str) -> list[str]:
    """Return the words of a pattern in lower case. A text that lacks one cannot match it."""
    return re.findall(r"\w+|[→>]", re.sub(r"\{\w+\}", " ", pattern).lower())


def cue_length(pattern: str) -> int:
    """Return how many characters of a pattern are fixed. The more, the surer a match is."""
    return len(re.sub(r"\{\w+\}|[\s,，*]", "", pattern))
