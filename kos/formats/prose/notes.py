"""Making notes with a kind, topics and a target of what was read in a note's prose."""

from dataclasses import replace

from kos.formats.prose.language import REFERENCE_KINDS, Language
from kos.formats.prose.numbers import ClassNumbers, find_known, follows_class_word
from kos.formats.prose.reader import LISTS, Clause, read_note
from kos.formats.scheme_records import Note, NoteKind


def understand(
    note: Note, numbers: ClassNumbers, language: Language, own: str = "", *, keep_kind: bool = False
) -> Note:
    """Return the note with the numbers that it cites, and with its topics and target or its parts.

    Its text never changes. `own` is the number of its class. With `keep_kind`, a note that
    proves to be of another kind gets a part of that kind.
    """
    text = note.text
    found = list(numbers.find(text, language, own)) if numbers.may_occur_in(text) else []
    is_marked_up = bool(note.topics or note.target)
    if is_marked_up and len(found) <= bool(note.target):
        return note
    reading = read_note(text, None if is_marked_up else note.kind, language, found)
    cited = list(dict.fromkeys(text[mention.start : mention.end] for mention in reading.numbers))
    parts = []
    for clause in reading.clauses:
        parts += _notes_of(clause, note, cited, language)
    is_one_clause = len(parts) == 1 and parts[0].text.rstrip(" .") == text.lstrip("＊※").rstrip(
        " ."
    )
    if is_one_clause and (parts[0].kind == note.kind or not keep_kind):
        only = parts.pop()
        note = Note(only.kind, text, note.lang, only.topics, only.target, note.inherited)
    elif parts and not keep_kind and (kind := _only_kind(text, reading.clauses)):
        note = replace(note, kind=kind)
    others = tuple(number for number in cited if number != note.target)
    if not others and not parts:
        return note
    return replace(note, cited=others, parts=tuple(_join_lists(parts, language)))


def _only_kind(text: str, clauses: list[Clause]) -> NoteKind | None:
    """Return the kind of a note's clauses, if they are all alike and it has no other words."""
    between, done = [], 0
    for start, end in sorted({clause.sentence for clause in clauses}):
        between.append(text[done:start])
        done = end
    rest = "".join(between) + text[done:]
    kinds = {clause.kind for clause in clauses}
    return kinds.pop() if len(kinds) == 1 and not any(map(str.isalnum, rest)) else None


def _notes_of(clause: Clause, note: Note, cited: list[str], language: Language) -> list[Note]:
    """Return a note for a list of topics, or one for each target of a reference."""
    if not clause.targets:
        return [Note(clause.kind, note.text[clause.start : clause.end], note.lang, clause.topics)]
    before = note.text[clause.start : clause.targets[0].start]
    after = note.text[clause.targets[-1].last : clause.end]
    # The plural of "see groups 11 and 12" would not suit one number.
    keeps_words = clause.stands_alone and not (
        len(clause.targets) > 1 and follows_class_word(note.text, clause.targets[0].start, language)
    )
    notes = []
    for mention in clause.targets:
        target = note.text[mention.start : mention.end]
        if keeps_words:
            words = before + note.text[mention.start : mention.last] + after
            text = _balanced(" ".join(words.split())).removesuffix(".")
        else:
            text = language.word_reference(clause.kind, next(iter(clause.topics), None), target)
        topics = clause.topics
        if not topics and mention.caption and clause.kind == NoteKind.SEE_ALSO:
            topics = (note.text[slice(*mention.caption)],)
        others = {text[m.start : m.end]: None for m in find_known(text, cited, language)}
        others.pop(target, None)
        notes.append(Note(clause.kind, text, note.lang, topics, target, cited=tuple(others)))
    return list(dict.fromkeys(notes))


def _balanced(text: str) -> str:
    """Return a clause without the bracket that closed around it."""
    return text.rstrip(".)") if text.count(")") > text.count("(") else text


def _join_lists(parts: list[Note], language: Language) -> list[Note]:
    """Make one part of all the topics of each kind."""
    joined = [part for part in parts if part.kind in REFERENCE_KINDS]
    for kind in LISTS:
        lists = [part for part in parts if part.kind == kind]
        topics = tuple(dict.fromkeys(topic for part in lists for topic in part.topics))
        if topics:
            text = language.word_list(kind, "; ".join(topics))
            joined.append(Note(kind, text, lists[0].lang, topics))
    return joined
