"""Defines the recipe, which holds all that is needed to derive a view again without any file."""

from dataclasses import dataclass, field

from kos.errors import KosError
from kos.formats.prose.cue_words import OwnWords
from kos.formats.scheme_records import ClassRecord


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The settings from which a view is derived. Contradictory ones raise `KosError`."""

    source: str
    title: str | None = None

    #: At most one of these five gives the frame. With none, it is fitted to the `usage` catalogue.
    numbers: tuple[str, ...] | None = None
    frame_scheme: str | None = None
    depth: int | None = None
    #: The most letters and digits that a retained number has.
    length: int | None = None
    #: Whether every class is retained, as in a local edition.
    all_classes: bool = False
    expand: tuple[str, ...] = ()
    contract: tuple[str, ...] = ()

    #: The ID of a catalogue, which needs `min_documents` or `size`. If the recipe also gives a
    #: frame, the catalogue only proposes changes to it.
    usage: str | None = None
    min_documents: int | None = None
    size: int | None = None

    #: The language of a mixed view. Such a view retains every class, and its frame says which are
    #: translated.
    translate: str | None = None
    #: The ID of the scheme that has text in that language, if the source has none.
    translation: str | None = None
    source_language: str | None = None

    all_index_terms: bool = False
    #: Cue words by language, beyond those of the source.
    words: OwnWords = field(default_factory=dict)
    without_rules: tuple[str, ...] = ()
    #: Subject headings and index terms that were mapped to the abridged numbers.
    mappings: tuple[ClassRecord, ...] = ()

    def __post_init__(self) -> None:
        if self._frame_count > 1:
            raise KosError(
                "Give only one frame: a list of numbers, a scheme, a depth, a length or all classes"
            )
        if not self._frame_count and not self.usage:
            raise KosError(
                "Say which classes to retain. Give a frame (a list of numbers or an earlier "
                "abridged edition), a depth, a length or a catalogue, or keep all"
            )
        measures = [n for n in (self.min_documents, self.size) if n is not None]
        if self.usage and len(measures) != 1:
            raise KosError(
                "With a catalogue, give either the least number of documents that a class needs "
                "or the size of the view"
            )
        if measures and not self.usage:
            raise KosError("A least number of documents, or a size, needs a catalogue")
        if any(n is not None and not 0 < n <= 10**9 for n in (self.depth, self.length, *measures)):
            raise KosError(
                "A depth, length, size or number of documents must be from 1 to 1,000,000,000"
            )
        if (self.translation or self.source_language) and not self.translate:
            raise KosError("Say which language to translate into")

    @property
    def _frame_count(self) -> int:
        frames = (self.numbers, self.frame_scheme, self.depth, self.length)
        return sum(given is not None for given in frames) + self.all_classes

    @property
    def has_frame(self) -> bool:
        """Whether the recipe gives a frame, as against fitting one to a catalogue."""
        return bool(self._frame_count)

    @property
    def other_schemes(self) -> list[str]:
        """The IDs of the schemes, besides the source, that the view is derived from."""
        return sorted({id for id in (self.frame_scheme, self.translation) if id})
