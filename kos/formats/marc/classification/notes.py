"""The notes of a classification record. Each field decides its own dialect."""

import re
from collections.abc import Iterator
from dataclasses import replace

from kos.formats.marc.classification.references import split_references
from kos.formats.marc.field_text import Piece, Sentence, capitalise, join_sentence, split_pieces
from kos.formats.marc.record import Field
from kos.formats.prose.language import Languages, ListOpening
from kos.formats.prose.reader import LISTS
from kos.formats.prose.topics import split_topics, without_stop
from kos.formats.scheme_records import Note, NoteKind

#: The kind of note for each code in `$9 ess=`. Export writes the first code of a kind.
KIND_OF_CODE = {
    "ndf": NoteKind.DEFINITION,
    "nsc": NoteKind.SCOPE,
    "nph": NoteKind.FORMER_HEADING,
    "nvn": NoteKind.VARIANT_NAME,
    "nin": NoteKind.INCLUDING,
    "nch": NoteKind.CLASS_HERE,
    "nbu": NoteKind.PREFERENCE,
    "bt": NoteKind.PREFERENCE,
    "nal": NoteKind.APPLICATION,
    "set": NoteKind.SEGMENTATION,
    "nop": NoteKind.OPTION,
    "non": NoteKind.OPTION,
    "nsx": NoteKind.DO_NOT_USE,
    "nrl": NoteKind.RELOCATION,
    "nrp": NoteKind.RELOCATION,
    "ndp": NoteKind.DISCONTINUATION,
    "ndn": NoteKind.DISCONTINUATION,
    "nce": NoteKind.CLASS_ELSEWHERE,
    "ncw": NoteKind.CLASS_ELSEWHERE,
    "nse": NoteKind.SEE,
    "nsw": NoteKind.SEE,
    "nsa": NoteKind.SEE_ALSO,
    "nsm": NoteKind.SEE_MANUAL,
    "nml": NoteKind.MANUAL,
}
_KIND_OF_FIRST_INDICATOR = {
    ("253", "0"): NoteKind.SEE,
    ("253", "1"): NoteKind.DO_NOT_USE,
    ("253", "2"): NoteKind.CLASS_ELSEWHERE,
    ("683", "2"): NoteKind.OPTION,
    ("684", "2"): NoteKind.SEE_MANUAL,
}
_KIND_OF_SECOND_INDICATOR = {
    ("685", "0"): NoteKind.RELOCATION,
    ("685", "1"): NoteKind.HISTORY,
    ("685", "2"): NoteKind.DISCONTINUATION,
    ("685", "3"): NoteKind.HISTORY,
    ("761", "2"): NoteKind.CLASS_ELSEWHERE,
    ("761", "3"): NoteKind.RELOCATION,
}
#: The DDC's own formulas. Lists of topics are told by the cue words of their language.
_KIND_OF_WORDS = {
    re.compile(words, re.IGNORECASE): kind
    for words, kind in (
        (r"former headings?:? ?", NoteKind.FORMER_HEADING),
        (r"variant names?:? ?", NoteKind.VARIANT_NAME),
        (r"standard subdivisions are added", NoteKind.STANDARD_SUBDIVISIONS),
        (r"number built according", NoteKind.NUMBER_BUILT),
        (r"\(?option(?: [A-Z])?:", NoteKind.OPTION),
        (r"do not use\b", NoteKind.DO_NOT_USE),
        (r"see manual\b", NoteKind.SEE_MANUAL),
        (r"see also\b", NoteKind.SEE_ALSO),
        (r"for .*, see\b", NoteKind.SEE),
        (r"class (?!a subject\b|complex\b).* in (?:T\d\w?--)?\d", NoteKind.CLASS_ELSEWHERE),
        (r".* relocated to ", NoteKind.RELOCATION),
        (r".*\bdiscontinued; class\b", NoteKind.DISCONTINUATION),
    )
}
KIND_OF_TAG = {
    "253": NoteKind.CLASS_ELSEWHERE,
    "353": NoteKind.SEE_ALSO,
    "674": NoteKind.SEGMENTATION,
    "680": NoteKind.SCOPE,
    "681": NoteKind.EXAMPLE,
    "683": NoteKind.APPLICATION,
    "684": NoteKind.MANUAL,
    "685": NoteKind.HISTORY,
    "686": NoteKind.GENERAL,
    "761": NoteKind.ADD_INSTRUCTION,
    "762": NoteKind.ADD_INSTRUCTION,
    "763": NoteKind.ADD_INSTRUCTION,
    "764": NoteKind.ADD_INSTRUCTION,
    "768": NoteKind.PREFERENCE,
}
REFERENCES = frozenset(
    {
        NoteKind.DO_NOT_USE,
        NoteKind.RELOCATION,
        NoteKind.DISCONTINUATION,
        NoteKind.CLASS_ELSEWHERE,
        NoteKind.SEE,
        NoteKind.SEE_ALSO,
    }
)
_WITH_TOPICS = {
    NoteKind.INCLUDING,
    NoteKind.CLASS_HERE,
    NoteKind.FORMER_HEADING,
    NoteKind.VARIANT_NAME,
}
_KIND_OF_NAME = {kind.value: kind for kind in NoteKind}
_INHERITED = {"0": False, "1": True, "2": True}
#: Records often state no language, or that of the cataloguing agency.
_USUAL_LANGUAGES = ("en", "de", "nb")
_LANGUAGES = Languages()


def read_sentence(field: Field, system: str | None) -> Sentence:
    """Return the text of a note field, with the places of its numbers and topics."""
    if field.tag == "685":
        # The date and edition of the change are not part of its sentence.
        subfields = [(code, text) for code, text in field.subfields if code not in "def"]
        return join_sentence(split_pieces(subfields, "abx", system))
    # In a 674, the slash in a number is what the note is about.
    numbers = "abdenx" if field.tag in KIND_OF_TAG else "a"
    return join_sentence(
        split_pieces(field.subfields, numbers, system, as_typed=field.tag == "674")
    )


def read_notes(field: Field, system: str | None, lang: str) -> Iterator[Note]:
    """Yield the notes in a field: one, or one for each of its references."""
    inherited = _INHERITED.get(field.indicators[0]) if field.tag == "680" else None
    if field.local("verbatim"):
        yield _read_verbatim(field, lang)
        return
    sentence = read_sentence(field, system)
    if not sentence.text:
        return
    kind = _find_kind(field, sentence.text, lang)
    if kind in REFERENCES:
        for note in split_references(kind, sentence, lang):
            yield replace(note, text=capitalise(note.text)) if field.tag == "685" else note
    elif field.tag == "685":
        yield Note(kind, _write_history(field, sentence, system), lang, tuple(field.all("t")))
    else:
        yield Note(
            kind,
            sentence.text,
            lang,
            _find_topics(kind, field, sentence.text, lang),
            None,
            inherited,
        )


def _read_verbatim(field: Field, lang: str) -> Note:
    """Read a note that kos exported whole, as its parts could not be marked in its sentence."""
    return Note(
        _find_kind(field, "", lang),
        field.first("i"),
        lang,
        tuple(field.local("topic")),
        next(iter(field.local("target")), None),
        next(map(_INHERITED.get, field.local("inherited")), None),
    )


def _find_kind(field: Field, text: str, lang: str) -> NoteKind:
    for name in field.local("kind"):
        if name in _KIND_OF_NAME:
            return _KIND_OF_NAME[name]
    tag, first, second = field.tag, field.indicators[0], field.indicators[1]
    kind = (
        next(filter(None, map(KIND_OF_CODE.get, field.local("ess"))), None)
        or _KIND_OF_FIRST_INDICATOR.get((tag, first))
        or _KIND_OF_SECOND_INDICATOR.get((tag, second))
        or (None if tag in ("353", "684") else _guess_kind(text, lang))
        or KIND_OF_TAG.get(tag, NoteKind.GENERAL)
    )
    if tag == "685" and kind in REFERENCES:
        # Both ends of a move have the same type. The end where it arrived names the old number.
        names_old = field.first("b") and not field.first("a")
        if names_old or second == "1" or ("formerly" in text and "relocated" not in text):
            return NoteKind.HISTORY
    return kind


def _find_list_opening(text: str, lang: str) -> ListOpening | None:
    """Return the list of topics that a note is, if it opens as one."""
    for tag in dict.fromkeys((lang, *_USUAL_LANGUAGES)):
        opening = _LANGUAGES.of(tag).list_opening(text)
        if opening and opening.kind in LISTS:
            return opening
    return None


def _guess_kind(text: str, lang: str) -> NoteKind | None:
    if opening := _find_list_opening(text, lang):
        return opening.kind
    return next((kind for words, kind in _KIND_OF_WORDS.items() if words.match(text)), None)


def _write_history(field: Field, sentence: Sentence, system: str | None) -> str:
    """Return the text of a 685. One without wording gets the words that its type stands for."""
    old = [piece for piece in split_pieces(field.subfields, "ab", system) if piece.code == "b"]
    if field.first("i") or not old:
        return capitalise(sentence.text)
    words = "expanded from" if field.indicators[1] == "3" else "formerly located in"
    parts = [Piece("t", ", ".join(field.all("t"))), Piece("i", words)]
    return capitalise(
        join_sentence([*parts, Piece("b", ", ".join(piece.text for piece in old))]).text
    )


def _find_topics(kind: NoteKind, field: Field, text: str, lang: str) -> tuple[str, ...]:
    if marked := field.all("t"):
        return tuple(filter(None, map(without_stop, marked)))
    if kind not in _WITH_TOPICS:
        return ()
    if opening := _find_list_opening(text, lang):
        listed = text[opening.start : opening.end]
    else:
        listed = text.partition(": ")[2]
        for words in _KIND_OF_WORDS:
            if formula := words.match(text):
                listed = text[formula.end() :]
                break
    return split_topics(listed, _LANGUAGES.of(lang))
