"""Finding the subfields of classification records whose words or numbers reached no class."""

import re
from collections.abc import Iterable, Iterator

from kos.formats.marc.classification.notes import KIND_OF_TAG
from kos.formats.marc.record import Field
from kos.formats.scheme_records import ClassRecord
from kos.progress import Report

_WORD = re.compile(r"[^\W\d]+|\d+")
_CAPTION_ABOVE = (
    "The caption of a higher class ($h, $k) was left out. To show it, load that class's record"
)


class UnusedSubfields:
    """Collects the subfields of one file, to compare them with all that was read from it.

    The whole file counts, since a field may repeat the caption or number of another class.
    """

    def __init__(self) -> None:
        self._places: dict[tuple[str, str, str], str] = {}

    def add(self, field: Field, place: str) -> None:
        """Remember the subfields of a field, unless it is a note that is kept whole."""
        if field.tag not in KIND_OF_TAG or field.tag in ("684", "685"):
            for code, text in field.subfields:
                # $w holds codes, and $y and $z say which table the next number is in.
                if code.isalpha() and code not in "wyz":
                    self._places.setdefault((field.tag, code, text), place)

    def warn(self, records: Iterable[ClassRecord], report: Report) -> None:
        """Warn of each subfield with a word or number that none of the records has."""
        kept = {word for record in records for word in _split("\n".join(_list_texts(record)))}
        for (tag, code, text), place in self._places.items():
            if kept.issuperset(_split(text)):
                continue
            message = f"Field {tag} ${code} was left out. To keep its text, put it in a 680"
            is_above = code in "hk" and tag in ("153", "453", "553")
            report.warn(_CAPTION_ABOVE if is_above else message, f"{place}, {text[:40]}")


def _split(text: str) -> list[str]:
    """Return the words and runs of digits in a text, less a number's segmentation marks."""
    return _WORD.findall(re.sub(r"(?<=\d)[/'′](?=\d)", "", text.casefold()))


def _list_texts(record: ClassRecord) -> Iterator[str]:
    yield from (record.notation, record.segmented or "", *(record.parents or ()))
    yield from record.captions.values()
    yield from (term.value for term in record.index_terms)
    yield from (mapping.label.value for mapping in record.mappings if mapping.label)
    for note in record.notes:
        yield from (note.text, note.target or "", *note.topics)
    for step in record.steps:
        yield from (step.base, step.added, step.result, step.root)
