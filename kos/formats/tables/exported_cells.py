"""Removing what a database or a printed table leaves in the cells of an exported schedule.

Each function looks at a whole column, changes it only if the column shows the habit, and warns.
"""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from kos.progress import Report

_NULLS = {"NULL", "null", "\\N", "#N/A", "N/A", "n/a", "NA", "NaN", "nan", "None"}
_LETTER_AT_END = re.compile(r"(?<=[a-z)])([A-Z])\s*$")
_LEAST_FOOTNOTES = 10


def drop_nulls(cells: Sequence[str], numbers: Collection[str], report: Report) -> list[str]:
    """Return the cells, with those emptied that hold a program's word for no value.

    A word that is one of the class `numbers`, as NA is in LCC, stays.
    """
    nulls = _NULLS.difference(numbers)
    emptied = []
    for cell in cells:
        if cell.strip() in nulls:
            report.warn(f"A note that is only the word {cell.strip()} was read as empty")
            cell = ""
        emptied.append(cell)
    return emptied


def drop_footnote_letter(captions: Sequence[str], report: Report) -> list[str]:
    """Return "Mining" for "MiningT", where many captions end in the same raised letter."""
    marks = [_LETTER_AT_END.search(caption) for caption in captions]
    counts = Counter(mark[1] for mark in marks if mark)
    letter, count = counts.most_common(1)[0] if counts else ("", 0)
    if count < max(_LEAST_FOOTNOTES, len(captions) / 20):
        return list(captions)
    bare = []
    for caption, mark in zip(captions, marks, strict=True):
        if mark and mark[1] == letter:
            report.warn(
                f"The footnote mark {letter} was taken off the end of a caption", caption.strip()
            )
            caption = caption[: mark.start()]
        bare.append(caption)
    return bare


def drop_captions(notes: Sequence[str], captions: Sequence[str], report: Report) -> list[str]:
    """Return the notes alone, where a column repeats each caption with any notes after it."""
    if not captions:
        return list(notes)
    rests = [
        _strip_caption(caption.strip(), note) for note, caption in zip(notes, captions, strict=True)
    ]
    if sum(rest is not None for rest in rests) <= len(notes) / 2:
        return list(notes)
    report.warn("A column repeats the captions, so only the text after them was read as a note")
    return [note if rest is None else rest for note, rest in zip(notes, rests, strict=True)]


def _strip_caption(caption: str, note: str) -> str | None:
    """Return what follows the caption, if the note is the caption and at most bracketed text."""
    rest = note.strip().removeprefix(caption)
    repeats = caption and rest != note.strip()
    return rest.strip() if repeats and re.match(r"\s*(?:[\[({]|\\\{|$)", rest) else None
