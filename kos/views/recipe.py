"""A recipe: all that is needed to derive a view again, with no file."""

from dataclasses import dataclass, field

from kos.errors import KosError
from kos.formats.prose.cue_words import OwnWords
from kos.formats.scheme_records import ClassRecord


@dataclass(frozen=True, kw_only=True)
class Recipe:
    source: str
    title: str | None = None

    #: The frame is one of these four, or else is fitted to the catalogue.
    numbers: tuple[str, ...] | None = None
    frame_scheme: str | None = None
    depth: int | None = None
    #: The most letters and digits that a retained number has.
    length: int | None = None
    expand: tuple[str, ...] = ()
    contract: tuple[str, ...] = ()

    #: A catalogue, with one of the next two. Beside a frame it only makes proposals.
    usage: str | None = None
    min_documents: int | None = None
    size: int | None = None

    #: A language. With it the view keeps every class, and the frame says which are translated.
    translate: str | None = None
    #: The scheme that has that language, if the source has not.
    translation: str | None = None
    source_language: str | None = None

    all_index_terms: bool = False
    #: Cue words by language, beyond those of the source.
    words: OwnWords = field(default_factory=dict)
    without_rules: tuple[str, ...] = ()
    #: Headings and terms for the abridged numbers.
    mappings: tuple[ClassRecord, ...] = ()

    def __post_init__(self) -> None:
        if self._frames > 1:
            raise KosError("Give only one frame: a list of numbers, a scheme, a depth or a length")
        if not self._frames and not self.usage:
            raise KosError("Give a frame, a depth, a length or a catalogue")
        measures = [n for n in (self.min_documents, self.size) if n is not None]
        if self.usage and len(measures) != 1:
            raise KosError("With a catalogue, give either a least number of documents or a size")
        if measures and not self.usage:
            raise KosError("A least number of documents, or a size, needs a catalogue")
        if any(n is not None and not 0 < n <= 10**9 for n in (self.depth, self.length, *measures)):
            raise KosError(
                "A depth, length, size or number of documents runs from 1 to 1,000,000,000"
            )
        if (self.translation or self.source_language) and not self.translate:
            raise KosError("Say which language to translate into")

    @property
    def _frames(self) -> int:
        frames = (self.numbers, self.frame_scheme, self.depth, self.length)
        return sum(given is not None for given in frames)

    @property
    def has_frame(self) -> bool:
        return bool(self._frames)

    @property
    def other_schemes(self) -> list[str]:
        return sorted({id for id in (self.frame_scheme, self.translation) if id})
