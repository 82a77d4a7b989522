"""Showing why a search found a class whose caption lacks the words typed."""

from kos.formats.scheme_records import Text
from kos.schemes.scheme import Scheme
from kos.schemes.search.by_words import ClassHit
from kos.schemes.stored_notes import list_index_terms, list_mappings, list_notes
from kos.schemes.text import index_words, words


def find_excerpt(scheme: Scheme, hit: ClassHit, typed: str) -> Text | None:
    """Return the label or note, in any language, that has most of the words typed.

    Returns None if the caption or the number already explains the hit.
    """
    wanted = words(typed)

    def count_found(text: str) -> int:
        present = index_words(text)
        return sum(any(word.startswith(start) for word in present) for start in wanted)

    shown = count_found(hit.heading.caption)
    if hit.match in ("number", "nearest") or shown == len(wanted):
        return None
    properties = scheme.properties(hit.heading)
    texts = [
        *(Text(caption, lang) for lang, caption in hit.heading.captions.items()),
        *list_index_terms(properties),
        *(Text(note.text, note.lang) for note in list_notes(properties)),
        *(mapping.label for mapping in list_mappings(properties) if mapping.label),
    ]
    best = max(texts, key=lambda text: count_found(text.value), default=None)
    return best if best and count_found(best.value) and best.value != hit.heading.caption else None
