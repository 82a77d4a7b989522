"""Mark the words that differ in an entry before and after an amendment."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher

from markupsafe import Markup

from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.views.amendments.preview import Effect

_TOKEN = re.compile(r"\n|[^\S\n]*(?:[^\s;,]+|[;,])")


@dataclass(frozen=True)
class MarkedEntry:
    """An entry before and after an amendment, as paragraphs of HTML."""

    heading: Heading
    #: The class as it is after the amendment, which may change its caption.
    new_heading: Heading
    #: The paragraphs, or None where the view lacks the class.
    before: list[Markup] | None
    after: list[Markup] | None


def mark_differences(effect: Effect) -> MarkedEntry:
    """Return an entry with its deleted and inserted words marked."""
    old, new = _tokens(effect.before), _tokens(effect.after)
    same = SequenceMatcher(None, old, new, autojunk=len(old) > 2000).get_matching_blocks()
    entry = effect.before or effect.after
    assert entry
    same_before: set[int] = set()
    same_after: set[int] = set()
    for block in same:
        same_before.update(range(block.a, block.a + block.size))
        same_after.update(range(block.b, block.b + block.size))
    before = _lines(old, same_before, "del") if effect.before else None
    after = _lines(new, same_after, "ins") if effect.after else None
    return MarkedEntry(entry.heading, (effect.after or entry).heading, before, after)


def _tokens(entry: Entry | None) -> list[str]:
    return _TOKEN.findall("\n".join(map(str, entry.paragraphs()))) if entry else []


def _lines(tokens: list[str], same: set[int], tag: str) -> list[Markup]:
    """Join tokens into paragraphs, with `tag` around those whose places are not in `same`."""
    lines: list[list[tuple[bool, str]]] = [[]]
    for place, token in enumerate(tokens):
        runs, differs = lines[-1], place not in same
        if token == "\n":
            lines.append([])
        elif runs and runs[-1][0] == differs:
            runs[-1] = (differs, runs[-1][1] + token)
        else:
            runs.append((differs, token))
    return [Markup().join(_run(tag, *run) for run in runs) for runs in lines if runs]


def _run(tag: str, differs: bool, text: str) -> str:
    words = text.lstrip(";, ")
    marked = Markup("{0}<{1}>{2}</{1}>").format(text.removesuffix(words), tag, words)
    return marked if differs and words else text
