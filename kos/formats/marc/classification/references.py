"""A field that sends the reader elsewhere, as notes with one topic and one target each."""

import re
from collections.abc import Iterator
from itertools import pairwise

from kos.formats.marc.field_text import Sentence, Span, capitalise
from kos.formats.prose.topics import without_stop
from kos.formats.scheme_records import Note, NoteKind

_EXAMPLE = re.compile(r"\b(?:e\. ?g\.|for example|z\. ?B\.|f\. ?eks\.|t\. ?ex\.|p(?:\.|ar) ?ex\b)")
_NO_TARGET_AFTER = re.compile(r"(?:\bplus notation|\(not|\bformerly(?: located in| also)?) $")
_ONLY_POINTS = re.compile(r"[,;]? ?(?:see|class in|in|relocated to|discontinued; class in) ")
_ONLY_JOINS = re.compile(r"[,;]? ?(?:(?:and|or|und|oder|og|eller|et|ou) )?")
_CLAUSE_END = re.compile(r"; |(?<!\b\w)(?<!\betc)\. (?=[A-ZÀ-Þ])")
_MORE_DIGITS = re.compile(r"[.-]?[0-9]")
_OPENING = re.compile(r"(?:see also|do not use for|class|for)\b", re.IGNORECASE)
# Where the plain dialect has the topic, given that it marks none. ⟨⟩ stands for the target.
_TOPIC_PATTERNS = [
    re.compile(pattern)
    for pattern in (
        r"For (.+?),? see\b",
        r"Do not use for (.+?)(?:;|$)",
        r"Use of this number for (.+?) discontinued",
        r"Class (.+) (?:in|at|with) ⟨⟩",
        r"Class (.+?) (?:with|in) the\b",
        r"See also ⟨⟩ for (.+)",
        r"\[?(?!(?:Number|Span|Use of this \w+) discontinued)(.+?) (?:relocated|discontinued)\b",
    )
]


def split_references(kind: NoteKind, sentence: Sentence, lang: str) -> Iterator[Note]:
    """Yield a note for each number that a sentence sends the reader to, or one if none."""
    text = sentence.text
    targets = _find_targets(sentence)
    topics = [s for s in sentence.spans if s.code == "t" and not _is_in_example(text, s.start)]
    if len(targets) < 2:
        target = text[targets[0].start : targets[0].end] if targets else None
        yield _make_note(kind, text, _find_topic(text, topics, 0, len(text)), target, lang)
        return

    opening = _find_opening(text, targets[0], topics)
    number_first = bool(opening) and text[: targets[0].start].strip().endswith(opening)
    cuts = [_find_cut(text, one, other, number_first) for one, other in pairwise(targets)]
    bounds = [0, *(at for cut in cuts for at in cut), len(text)]
    before, topic = "", ""
    for span, start, end in zip(targets, bounds[::2], bounds[1::2], strict=True):
        # A bare number, as in "see 152 and 153", shares the words of the one before.
        if start < span.start or number_first or not start:
            before, topic = text[start : span.start], _find_topic(text, topics, start, end)
            if start:
                before = _complete_words(before, opening, text[: targets[0].start])
        target, after = text[span.start : span.end], text[span.end : end]
        if number_first and not after:
            # In "See also 152 and 153 for moods" the last number has the words for all.
            after, topic = (
                text[targets[-1].end :],
                _find_topic(text, topics, targets[-1].end, len(text)),
            )
        yield _make_note(kind, capitalise(before + target + after), topic, target, lang)


def split_around(number: str, text: str) -> list[str]:
    """Return `text` before and after `number`, or the whole text if the number is not in it.

    Longer numbers that begin with `number` are passed over.
    """
    at = text.find(number)
    while at >= 0 and _MORE_DIGITS.match(text, at + len(number)):
        at = text.find(number, at + 1)
    return [text] if at < 0 else [text[:at], text[at + len(number) :]]


def _find_targets(sentence: Sentence) -> list[Span]:
    text = sentence.text
    numbers = [
        span
        for span in sentence.spans
        if span.is_number
        and span.code == "a"
        and not _is_in_example(text, span.start)
        and not _NO_TARGET_AFTER.search(text, 0, span.start)
    ]
    # In "For topics of 150, see 152" the first number is part of the topic.
    in_topic = {a for a, b in pairwise(numbers) if _ONLY_POINTS.fullmatch(text, a.end, b.start)}
    return [span for span in numbers if span not in in_topic]


def _is_in_example(text: str, at: int) -> bool:
    """Return whether `at` follows an "e.g." that its clause or brackets have not yet closed."""
    markers = list(_EXAMPLE.finditer(text, 0, at))
    if not markers:
        return False
    since = text[markers[-1].end() : at]
    closed = since.count(")") > since.count("(") or _CLAUSE_END.search(since)
    # In "For pets, e.g., cats, see 636" the example was part of the topic.
    return not closed and not since.endswith((" see ", ", in ", " relocated to "))


def _find_opening(text: str, first: Span, topics: list[Span]) -> str:
    """Return the first reference's opening words, such as "Class", which later ones may omit."""
    start = text.rfind("; ", 0, first.start) + 2 if "; " in text[: first.start] else 0
    if found := _OPENING.match(text, start) or _OPENING.match(text):
        return found[0]
    return text[: min(first.start, topics[0].start) if topics else first.start].strip()


def _find_cut(text: str, one: Span, other: Span, number_first: bool) -> tuple[int, int]:
    """Return where the reference to `one` ends and the reference to `other` begins."""
    if _ONLY_JOINS.fullmatch(text, one.end, other.start):
        return one.end, other.start
    if found := _CLAUSE_END.search(text, one.end, other.start):
        return found.span()
    comma = (text.rfind if number_first else text.find)(", ", one.end, other.start)
    if comma >= 0:
        return comma, comma + 2
    joint = _ONLY_JOINS.match(text, one.end)
    return (other.start, other.start) if number_first or not joint else joint.span()


def _complete_words(words: str, opening: str, first_words: str) -> str:
    """Return a later reference's `words` before its number, with those that it left unsaid."""
    if first_words.endswith(" relocated to ") and not words.endswith(" relocated to "):
        return words.removesuffix("to ") + "relocated to "
    if not opening or _OPENING.match(words) or words.lower().startswith(opening.lower()):
        return words
    return f"{opening} {words.removeprefix('also ')}"


def _find_topic(text: str, topics: list[Span], start: int, end: int) -> str:
    """Return the text from the first marked topic to the last: "A, B" is one topic."""
    within = [span for span in topics if start <= span.start < end]
    return text[within[0].start : within[-1].end] if within else ""


def _make_note(kind: NoteKind, text: str, topic: str, target: str | None, lang: str) -> Note:
    text = text.rstrip(" ,;")
    text = text.removesuffix(".") if text.endswith(f"{target}.") else without_stop(text)
    if not topic:
        masked = "⟨⟩".join(split_around(target, text)) if target else text
        for pattern in _TOPIC_PATTERNS:
            if found := pattern.match(masked):
                topic = found[1].replace("⟨⟩", target or "")
                break
    topic = without_stop(topic)
    return Note(kind, text, lang, (topic,) if topic else (), target)
