"""Rewrites a note with the class numbers that a view has."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from kos.formats.prose import sentences
from kos.formats.prose.language import Language
from kos.formats.prose.numbers import ClassNumbers, Mention, find_caption, find_known
from kos.formats.prose.reader import Clause, group_numbers, read_note
from kos.formats.prose.topics import without_stop
from kos.formats.scheme_records import NoteKind
from kos.schemes.notes import find_target

#: Marks where words were cut, until the punctuation around that place has been tidied.
_CUT = "\x00"
_LEFT_BEHIND = (
    (re.compile(rf"{_CUT}(?:[\s,;；，。.]*?{_CUT})+"), _CUT),
    (re.compile(rf"(?:\\?\{{|[\[(])\s*{_CUT}[\s.]*(?:\\?\}}|[\])])"), _CUT),
    (re.compile(rf"[,;，；] *{_CUT}(?=[.。\])}}\\]| *$)", re.MULTILINE), ""),
    (re.compile(rf"(?<=\S) +{_CUT}[.。]? *$", re.MULTILINE), _CUT),
    (re.compile(rf"{_CUT}[,;，；.。]* *"), _CUT),
)
_AT_START_OF_SENTENCE = re.compile(rf"(?:^|[\[{{]|\. ){_CUT}\w")
_EMPTIED_LINE = re.compile(rf"[^\w\n]*(?:\w{{1,2}}\) *)?{_CUT}[^\w\n]*")

#: An edit is a start, an end, and the text that replaces the characters between them.
_Edit = tuple[int, int, str]


@dataclass(frozen=True)
class NoteRenumberer:
    """Changes the numbers in notes of one language, with any captions that follow them."""

    numbers: ClassNumbers
    language: Language
    #: This function returns the caption, in that language, of the class that a number means.
    caption_of: Callable[[str], str | None]

    def retarget(self, text: str, old: str, new: str) -> str:
        """Return a reference with another target."""
        mention = self._find_target(text, old)
        return _apply(text, self._change(text, mention, new)) if mention else text

    def without_caption(self, text: str, target: str) -> str:
        """Return a reference as it runs on with others: with no repeated caption or full stop."""
        mention = self._find_target(text, target)
        if not mention:
            return text
        rest = text[mention.last if mention.caption else mention.end :]
        return text[: mention.end] + without_stop(rest)

    def _find_target(self, text: str, target: str) -> Mention | None:
        place = find_target(text, target)
        if not place:
            return None
        mention = Mention(*place, sure=True)
        find_caption(text, mention, self.numbers.captions_of(target))
        return mention

    def renumber(self, text: str, changes: Mapping[str, str]) -> str:
        """Return a note with each number changed. A list names a class only once."""
        found = list(find_known(text, changes, self.language, self.numbers.captions_of))
        edits: list[_Edit] = []
        for listed in group_numbers(text, self.language, found):
            named: set[str] = set()
            repeats = []
            for mention in listed:
                new = changes[text[mention.start : mention.end]]
                if new in named:
                    repeats.append(mention)
                else:
                    edits += self._change(text, mention, new)
                named.add(new)
            edits += _without(listed, repeats)
        return _apply(text, edits)

    def omit(
        self,
        text: str,
        kind: NoteKind,
        cited: Collection[str],
        is_omitted: Callable[[tuple[str, ...], str], bool],
    ) -> str:
        """Return a note without the references that `is_omitted` picks by topics and target."""
        found = list(find_known(text, cited, self.language, self.numbers.captions_of))
        clauses = read_note(text, kind, self.language, found).clauses
        edits: list[_Edit] = []
        gone: list[Clause] = []
        sentences_kept = set()
        for clause in clauses:
            omitted = [
                m for m in clause.targets if is_omitted(clause.topics, text[m.start : m.end])
            ]
            if omitted and len(omitted) == len(clause.targets):
                gone.append(clause)
            else:
                edits += _without(list(clause.targets), omitted)
                sentences_kept.add(clause.sentence)
        for clause in gone:
            alone = clause.sentence not in sentences_kept
            start, end = clause.sentence if alone else (clause.start, clause.end)
            edits.append((start, end - text.endswith(".", 0, end), _CUT))
        changed = _apply(text, list(dict.fromkeys(edits)))
        return _tidy(changed) if gone else changed

    def _change(self, text: str, mention: Mention, new: str) -> list[_Edit]:
        if text[mention.start : mention.end] == new:
            return []
        edits = [(mention.start, mention.end, new)]
        if "-" in new and text.startswith(".-", mention.end):  # A range has no subdivisions.
            edits.append((mention.end, mention.end + 2, ""))
        if mention.caption and (caption := self.caption_of(new)):
            edits.append((*mention.caption, caption))
        return edits


def _without(listed: list[Mention], omitted: list[Mention]) -> list[_Edit]:
    """Return the edits that take some numbers out of a list, each with one separator."""
    edits = []
    kept_one = False
    starts = {mention.start for mention in omitted}
    for at, mention in enumerate(listed):
        if mention.start not in starts:
            kept_one = True
        elif kept_one:
            edits.append((listed[at - 1].last, mention.last, ""))
        else:
            edits.append((mention.start, listed[at + 1].start, ""))
    return edits


def _apply(text: str, edits: list[_Edit]) -> str:
    pieces, done = [], 0
    for start, end, new in sorted(edits):
        pieces += [text[done:start], new]
        done = max(done, end)
    return "".join(pieces) + text[done:]


def _tidy(text: str) -> str:
    """Remove the punctuation, bullets and headings that cut references have left behind."""
    kept: list[str] = []
    lost_items = False
    for line in reversed(text.split("\n")):
        for pattern, replacement in _LEFT_BEHIND:
            line = pattern.sub(replacement, line)
        line = _AT_START_OF_SENTENCE.sub(lambda found: found[0].upper(), line)
        is_heading = line.rstrip().endswith((":", "："))
        if _EMPTIED_LINE.fullmatch(line):
            lost_items = True
        elif is_heading and lost_items and not (kept and sentences.is_item_under(kept[-1], line)):
            lost_items = sentences.is_item_under(line, "")
        else:
            kept.append(line.replace(_CUT, "").rstrip())
            lost_items = lost_items and not line.strip()
    return re.sub(r"\n{3,}", "\n\n", "\n".join(reversed(kept))).strip()
