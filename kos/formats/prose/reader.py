"""Reading a note in prose: which references and lists of topics it holds, and which numbers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from kos.formats.prose import patterns, sentences
from kos.formats.prose.cue_words import REFERENCE_KEYS
from kos.formats.prose.language import REFERENCE_KINDS, Language
from kos.formats.prose.numbers import Mention, is_year
from kos.formats.prose.topics import goes_on, split_topics, without_stop
from kos.formats.scheme_records import NOTE_ROLES, NoteKind

LISTS = (NoteKind.INCLUDING, NoteKind.CLASS_HERE)
#: Notes of these kinds say nothing of what they hold, so that their words decide.
UNSPECIFIC = (NoteKind.GENERAL, NoteKind.SCOPE, NoteKind.DEFINITION)

# Patterns are matched against a copy of the note in which each list of numbers is masked.
_SURE, _UNSURE, _REST = "\ue000", "\ue001", "\ue002"
_MASKS = re.compile(f"[{_SURE}{_UNSURE}]{_REST}*")
_OWN_MASKS = str.maketrans(dict.fromkeys((_SURE, _UNSURE, _REST), "?"))
#: These belong to the topic, as in "(long-distance) transport".
_BRACKETED_WORDS = re.compile(rf"\([^\W\d][^(){_SURE}{_UNSURE}]+\) ?\w")
_PUNCTUATION = " \t\r\n,;:([（，、：–—-"
#: Longer than this, the words before a number are a passage and no topic.
_LONGEST_TOPIC = 300
#: How far from its end a topic is searched for words that only lead on, such as "which are".
_LONGEST_ENDING = 60
#: Patterns are not tried on a longer sentence, where that could take very long.
_LONGEST_SENTENCE = 3000


@dataclass(slots=True)
class Clause:
    """One reference, with all its targets, or one list of topics."""

    kind: NoteKind
    start: int
    end: int
    #: Where the sentence or list item stands that it is part of.
    sentence: tuple[int, int]
    topics: tuple[str, ...] = ()
    targets: Sequence[Mention] = ()
    #: Whether its words can be understood without those around them.
    stands_alone: bool = True


@dataclass(slots=True)
class Reading:
    clauses: list[Clause] = field(default_factory=list)
    #: Every class number in the note, the targets too.
    numbers: list[Mention] = field(default_factory=list)


def read_note(
    text: str, kind: NoteKind | None, language: Language, found: Sequence[Mention]
) -> Reading:
    """Read a note that was given as being of `kind`. `found` are its possible class numbers.

    With no kind, or one that holds no references or topics, only the numbers are looked for.
    """
    if kind is None or kind not in (*UNSPECIFIC, *LISTS, *REFERENCE_KINDS, NoteKind.HISTORY):
        return Reading([], _sure_numbers(text, language, found))
    return _Reader(text, kind, language, found).read()


def _sure_numbers(text: str, language: Language, found: Sequence[Mention]) -> list[Mention]:
    runs = group_numbers(text, language, found)
    return [mention for run in runs if any(m.sure for m in run) for mention in run]


def group_numbers(text: str, language: Language, found: Sequence[Mention]) -> list[list[Mention]]:
    """Group the numbers that stand together in a list, as in "10, 11 and 12"."""
    runs: list[list[Mention]] = []
    for mention in found:
        joined = runs and _grammar(language).joint.fullmatch(text, runs[-1][-1].last, mention.start)
        # After a class number, "12 others" or a year is not simply the next of the list.
        doubtful = not mention.sure and (
            is_year(text[mention.start : mention.end]) != (runs and _is_year(text, runs[-1][-1]))
            or _grammar(language).word_follows.match(text, mention.last)
        )
        if (
            joined
            and not (doubtful and runs[-1][-1].sure)
            and not _is_word(text, runs[-1], mention)
        ):
            runs[-1].append(mention)
        else:
            runs.append([mention])
    return runs


def _is_word(text: str, run: list[Mention], following: Mention) -> bool:
    """Tell whether the "I" of "World War I and class B" only seems to begin a list."""
    first = run[0]
    if len(run) > 1 or first.sure or not text[first.start : first.end].isalpha():
        return False
    return len(text[first.last : following.start].replace(",", " ").split()) > 1


def _is_year(text: str, mention: Mention) -> bool:
    return is_year(text[mention.start : mention.end])


class _Reader:
    def __init__(
        self, text: str, kind: NoteKind, language: Language, found: Sequence[Mention]
    ) -> None:
        self._text, self._given, self._language = text, kind, language
        self._grammar = _grammar(language)
        self._runs = {run[0].start: run for run in group_numbers(text, language, found)}
        self._masked = self._mask() if found or not text.isascii() else text
        self._clauses: list[Clause] = []
        self._sentence = (0, len(text))
        #: The kind that the column, the heading above or the opening words give to what follows.
        self._context = kind
        #: The words of the list item under which an inner list stands.
        self._item_above = ""

    def _mask(self) -> str:
        text, pieces, done = self._text.translate(_OWN_MASKS), [], 0
        for start, run in self._runs.items():
            mark = _SURE if any(mention.sure for mention in run) else _UNSURE
            pieces += [text[done:start], mark, _REST * (run[-1].last - start - 1)]
            done = run[-1].last
        return "".join(pieces) + text[done:]

    def read(self) -> Reading:
        if sentences.is_one_sentence(self._masked):
            self._read_sentence(0, len(self._text.rstrip()), is_item=False)
        else:
            self._read_lines(sentences.lines(self._masked))
        targets = {clause.targets[0].start for clause in self._clauses if clause.targets}
        numbers = []
        for start, run in self._runs.items():
            if self._masked[start] == _SURE or start in targets:
                numbers += run
        return Reading(self._clauses, numbers)

    def _read_lines(self, lines: list[sentences.Line]) -> None:
        heading: NoteKind | None = self._given if self._is_bare_list(lines) else None
        for place, line in enumerate(lines):
            words = self._text[line.start : line.end]
            if line.level == 0 and place and lines[place - 1].level:
                heading = None
            if line.level < 2:
                self._item_above = ""
            spans = list(sentences.sentences(self._masked, line, self._language))
            is_item = line.level > 0 or heading is not None
            if line.level == 0 and spans and words.endswith((":", "：")):
                heading = self._kind_of_heading(*spans.pop())
                is_item = False
            elif line.level == 0 and len(words) < 40 and (kind := self._bare_opening(line)):
                heading, spans = kind, []
            self._context = heading if is_item and heading else self._given
            if line.level == 2 and self._context in LISTS:
                continue  # An inner list only gives examples of the item above it.
            for start, end in spans:
                self._read_sentence(start, end, is_item)
                if not self._text.startswith((";", "；"), end):
                    self._context = heading if is_item and heading else self._given
            if line.level == 1 and not _MASKS.search(self._masked, line.start, line.end):
                self._item_above = words.rstrip(" :")

    def _is_bare_list(self, lines: list[sentences.Line]) -> bool:
        """Tell whether a list of topics has one on each line, with no bullets."""
        if self._given not in LISTS or len(lines) < 2:
            return False
        return not any(line.level or self._text[line.end - 1] in ".。:：" for line in lines)

    def _bare_opening(self, line: sentences.Line) -> NoteKind | None:
        opening = self._language.list_opening(self._masked, line.start, line.end)
        return opening.kind if opening and opening.start == opening.end else None

    def _kind_of_heading(self, start: int, end: int) -> NoteKind | None:
        kind = self._language.kind_of_heading(self._text[start:end])
        opening = self._language.list_opening(self._masked, start, end)
        if opening and kind != NoteKind.CLASS_ELSEWHERE:
            return opening.kind
        return kind if kind in (*LISTS, *REFERENCE_KINDS) else None

    def _read_sentence(self, start: int, end: int, is_item: bool) -> None:
        self._sentence = (start, end)
        if end - start > _LONGEST_SENTENCE:
            return
        lead_in = self._grammar.lead_in.match(self._masked, start, end)
        opening = self._language.list_opening(self._masked, start, end)
        if lead_in and not opening and not _BRACKETED_WORDS.match(self._masked, start, end):
            start = lead_in.end()
            opening = self._language.list_opening(self._masked, start, end)
        if self._given == NoteKind.HISTORY:
            self._read_references(start, end)
        elif opening and opening.kind in LISTS:
            self._context = opening.kind
            self._add_list(start, opening.last, opening.start, opening.end)
            if opening.last > opening.end:
                self._context = self._given
                self._read_references(opening.last, end)
        elif opening:
            self._context = opening.kind
            self._read_references(opening.start, end)
        elif not self._read_references(start, end) and self._context in LISTS:
            self._continue_list(start, end, is_item)

    # Lists of topics

    def _add_list(self, start: int, end: int, first: int, last: int) -> None:
        if topics := self._topics(first, last):
            self._clauses.append(Clause(self._context, start, end, self._sentence, topics))

    def _continue_list(self, start: int, end: int, is_item: bool) -> None:
        """Read words that have no cue of their own, but stand in a list of topics."""
        previous = self._clauses[-1] if self._clauses else None
        follows = previous and self._text[previous.end : start].strip() in (";", "；")
        if previous and follows and previous.kind == self._context:
            # Without spaces, a semicolon parts sentences and not topics.
            if self._text[start - 1].isspace():
                previous.end = end
                previous.topics += self._topics(start, end)
        elif is_item:
            item = " ".join(without_stop(self._text[start:end]).split())
            inner_list = self._grammar.introduces_list.search(item, len(item) - _LONGEST_ENDING)
            topics = (item[: inner_list.start()] if inner_list else item,)
            if topics[0] and _SURE not in self._masked[start:end]:
                self._clauses.append(
                    Clause(self._context, start, end, self._sentence, topics, (), False)
                )
        elif start == 0 and self._context == self._given:
            self._add_list(start, end, start, end)

    def _topics(self, start: int, end: int) -> tuple[str, ...]:
        """Return the topics listed here. Words around a class number are no plain topic."""
        listed = " ".join(self._text[start:end].split())
        if _SURE in self._masked[start:end] or self._grammar.vague_opening.match(listed):
            return ()
        if goes_on(self._language).match(listed):  # As in "Hier auch für Architektur".
            return ()
        return split_topics(listed, self._language, is_prose=True)

    # References

    def _read_references(self, start: int, end: int) -> bool:
        """Add the references between `start` and `end`, and tell whether there are any."""
        first = len(self._clauses)
        while _MASKS.search(self._masked, start, end):
            joint = self._grammar.between_references.match(self._masked, start, end)
            start = joint.end() if joint else start
            clause = self._by_pattern(start, end) or self._by_position(start, end)
            if not clause:
                break
            start = clause.end
            if len(self._clauses) > first and not clause.topics:
                # The numbers of "lard (01.5) or (01.9)" share their topic.
                before = self._clauses[-1]
                clause.topics = before.topics if before.kind == clause.kind else ()
            if not self._is_vague(clause):
                self._clauses.append(clause)
        added = self._clauses[first:]
        for clause in added[1:]:
            clause.stands_alone = False
        if len(added) == 1:
            added[0].end = end
        elif added:
            added[0].stands_alone = False
        return bool(added)

    def _by_pattern(self, start: int, end: int) -> Clause | None:
        """Return the reference whose target comes first, by the pattern with most cue words."""
        best: tuple[NoteKind, re.Match[str]] | None = None
        for kind, pattern in self._grammar.references_in(self._masked[start:end]):
            if self._given == NoteKind.HISTORY and kind != NoteKind.RELOCATION:
                continue
            found = pattern.match(self._masked, start, end)
            if found and (not best or found.start("target") < best[1].start("target")):
                best = kind, found
        if not best:
            return None
        kind, found = best
        if self._context == NoteKind.CLASS_ELSEWHERE:
            first = _MASKS.search(self._masked, start, found.start("target"))
            if first and (earlier := self._by_position(start, found.start("target"))):
                return earlier
        # A column or heading says what its references are, unless their words are more exact.
        if self._context in REFERENCE_KINDS and (
            kind == NoteKind.SEE or self._context == self._given
        ):
            kind = self._context if kind != NoteKind.SEE_ALSO else kind
        topic = found.span("topic") if "topic" in found.re.groupindex else (start, start)
        return self._reference(kind, start, found.end(), topic, found.start("target"))

    def _by_position(self, start: int, end: int) -> Clause | None:
        """Return a reference that has no cue word: the words before a number are its topic."""
        if self._context in REFERENCE_KINDS:
            kind, pattern = self._context, self._grammar.listed_reference
        elif self._context in UNSPECIFIC and not self._language.is_known:
            kind, pattern = NoteKind.SEE, self._grammar.unknown_reference
        else:
            return None
        found = pattern.match(self._masked, start, end)
        if not found:
            return None
        run = self._runs[found.start("target")]
        if (
            _is_year(self._text, run[0])
            and not run[0].sure
            and self._context not in REFERENCE_KINDS
        ):
            return None
        clause = self._reference(kind, start, found.end(), found.span("topic"), run[0].start)
        clause.stands_alone = clause.stands_alone and kind == NoteKind.SEE
        return clause

    def _reference(
        self, kind: NoteKind, start: int, end: int, topic: tuple[int, int], target: int
    ) -> Clause:
        words = " ".join(self._text[slice(*topic)].split()).rstrip(_PUNCTUATION)
        if not _BRACKETED_WORDS.match(words):
            words = words.lstrip(_PUNCTUATION)
        if ending := self._grammar.after_topic.search(words, max(len(words) - _LONGEST_ENDING, 0)):
            words = words[: ending.start()]
        words = without_stop(words)
        if self._item_above:
            words = f"{self._item_above}: {words}" if words else self._item_above
        run = self._runs[target]
        stands_alone = not self._item_above
        return Clause(
            kind, start, end, self._sentence, (words,) if words else (), run, stands_alone
        )

    def _is_vague(self, clause: Clause) -> bool:
        """Tell whether a reference's topic is only to be understood from the sentences before."""
        topic = clause.topics[0] if clause.topics else ""
        return len(topic) > _LONGEST_TOPIC or bool(self._grammar.vague_opening.match(topic))


class _Grammar:
    """The expressions by which one language's notes are read."""

    def __init__(self, language: Language) -> None:
        words = language.any_word
        conjunction = f"(?:{words('conjunctions')}|{words('range_words')}|&)"
        class_words = rf"(?:{words('before_numbers')}[\s:：]*){{0,2}}"
        # As in "see the appropriate classes of group 116".
        filler = f"(?:{words('small_words')}|{words('fitting')}|{words('before_numbers')})"
        leading_words = rf"(?:(?:{filler}\s+){{0,6}}{words('before_numbers')}[\s:：]*)?"
        self.joint = _compile(
            rf"(?:\s*\([^()]*\))?\s*(?:[,;，、]\s*{conjunction}?|{conjunction})\s*{class_words}"
        )
        self.word_follows = _compile(rf" (?!{words('small_words')})\w")
        lead_in = rf"{words('lead_ins')}(?: [0-9{_UNSURE}{_REST}]+(?=:))?[\s,:，：]+"
        self.lead_in = _compile(rf"[(（＊※]|{lead_in}|[(（][0-9]+[)）]\s*")
        self.between_references = _compile(
            rf"[\s,;，、)）]*(?:[(（][0-9]+[)）]\s*)?(?:{words('conjunctions')}\s*)?"
            rf"(?:{words('lead_ins')}[\s,:，：]+)?"
        )
        self.vague_opening = _compile(words("vague_openings"))
        self.after_topic = _compile(
            rf"(?:[\s,(]+(?:{words('before_numbers')}|{words('small_words')}(?<!etc)|is|are))+$"
        )
        self.introduces_list = _compile(rf"(?:,? (?:{words('small_words')}))+$")
        # A number that is not sure must not run on into words, as in "see 20 examples".
        unsure = rf"{_UNSURE}{_REST}*+(?!{self.word_follows.pattern})"
        target = rf"{leading_words}[“\"]?(?P<target>{_SURE}{_REST}*+|{unsure})"
        self._references = list(_reference_patterns(language, target))
        self._compiled = lru_cache(maxsize=None)(_compile)
        ends_phrase = r"(?=\s*(?:[),.（）]|$))\)?"
        self.listed_reference = _compile(
            rf"(?P<topic>.*?)(?P<target>{_SURE}{_REST}*+|(?<!\w ){unsure}){ends_phrase}"
        )
        self.unknown_reference = _compile(
            rf"(?P<topic>.+?)\s*[,:(–-]\s*(?:[^\W\d]+[.:]? ){{0,2}}{target}[\s).,]*$"
        )

    def references_in(self, sentence: str) -> Iterator[tuple[NoteKind, re.Pattern[str]]]:
        """Yield the patterns whose cue words a sentence has. Compiling them all would be slow."""
        lower = sentence.lower()
        for kind, cues, expression in self._references:
            if all(cue in lower for cue in cues):
                yield kind, self._compiled(expression)


def _reference_patterns(
    language: Language, target: str
) -> Iterator[tuple[NoteKind, list[str], str]]:
    """Yield each pattern's kind, cue words and expression, those with most cue words first."""
    listed: dict[str, NoteKind] = {}
    for key in REFERENCE_KEYS:
        for pattern in language.words[key]:
            # The arrow that words every kind in an unknown language is read as "see".
            if key == "see" or not pattern.startswith(("→ {target}", "{topic} → ")):
                listed.setdefault(pattern, NOTE_ROLES[key])
    for pattern in sorted(listed, key=patterns.cue_length, reverse=True):
        # A topic may be followed by an opening bracket or a dash, as in "rice (see 01.12)".
        topic = "(?P<topic>.+)" if pattern.endswith("{topic}") else "(?P<topic>.+?)[(–—-]?"
        expression = patterns.expression(pattern, {"{topic}": topic, "{target}": target})
        yield listed[pattern], patterns.cue_letters(pattern), expression


def _compile(expression: str) -> re.Pattern[str]:
    return re.compile(expression, re.IGNORECASE | re.DOTALL)


@lru_cache(maxsize=64)
def _grammar(language: Language) -> _Grammar:
    return _Grammar(language)
