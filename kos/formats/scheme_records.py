"""What a scheme file holds, whatever its format. Readers fill these; `kos.schemes` stores them."""

import re
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from kos.vocab import Statement


class NoteKind(StrEnum):
    """The kinds of note, in the order in which an entry prints them.

    Each value is a term of the ontology.
    """

    DEFINITION = "Definition"
    SCOPE = "Scope"
    NUMBER_BUILT = "NumberBuilt"
    FORMER_HEADING = "FormerHeading"
    VARIANT_NAME = "VariantName"
    STANDARD_SUBDIVISIONS = "StandardSubdivisions"
    INCLUDING = "Including"
    CLASS_HERE = "ClassHere"
    GENERAL = "General"
    EXAMPLE = "Example"
    APPLICATION = "Application"
    PREFERENCE = "Preference"
    ADD_INSTRUCTION = "AddInstruction"
    SEGMENTATION = "Segmentation"
    OPTION = "Option"
    DO_NOT_USE = "DoNotUse"
    HISTORY = "History"
    #: A topic that left this class. One that arrived is HISTORY.
    RELOCATION = "Relocation"
    DISCONTINUATION = "Discontinuation"
    CLASS_ELSEWHERE = "ClassElsewhere"
    SEE = "See"
    SEE_ALSO = "SeeAlso"
    SEE_MANUAL = "SeeManual"
    MANUAL = "Manual"


#: Each kind by the name that columns, properties and cue words have for it, such as "class_here".
NOTE_ROLES = {re.sub("(?<=.)(?=[A-Z])", "_", kind.value).lower(): kind for kind in NoteKind}
ROLE_OF_KIND = {kind: role for role, kind in NOTE_ROLES.items()}


class Text(NamedTuple):
    """A string and its language."""

    value: str
    #: A lower-case BCP 47 tag, or "" where the language is not known.
    lang: str


@dataclass(frozen=True, slots=True)
class Note:
    """A note of a class, with the topics and numbers that were found in it."""

    kind: NoteKind
    #: The whole note as printed, such as "Class emotional intelligence in 152.4".
    text: str
    lang: str
    topics: tuple[str, ...] = ()
    #: The number that it sends the reader to, spelt as in `text`. A field with several
    #: references becomes several notes.
    target: str | None = None
    #: Whether it holds for the subdivisions too, where the record says.
    inherited: bool | None = None
    #: The class numbers in `text` beside the target, as they are spelt there.
    cited: tuple[str, ...] = ()
    #: The references and lists of topics in a note that is more than one of these.
    parts: tuple["Note", ...] = ()


@dataclass(frozen=True, slots=True)
class BuildStep:
    """One step of building a number: `base` and the digits `added` make `result`."""

    base: str
    added: str
    result: str
    #: The table that the digits come from, such as "1" or "3B"; "" for the schedules.
    table: str = ""
    #: Leading digits of the source number that were left out.
    root: str = ""


@dataclass(frozen=True, slots=True)
class Mapping:
    """A heading or concept of another vocabulary. It has a label, a URI or both."""

    label: Text | None = None
    uri: str | None = None
    vocabulary: str | None = None
    #: The local name of a SKOS mapping property, read from the class to the heading.
    relation: str = "closeMatch"


@dataclass(slots=True)
class ClassRecord:
    """A class, or part of one: records with the same URI, or else number, are merged."""

    #: The class number. It is "" only for a class that has a `uri` or a `local_id`.
    notation: str
    uri: str | None = None
    #: Tells apart classes of one file that have no number, or share one.
    local_id: str | None = None
    #: The caption in each language.
    captions: dict[str, str] = field(default_factory=dict)
    #: The number, URI or local id of each parent. None means that the notation decides, and an
    #: empty list that it is a top class.
    parents: list[str] | None = None
    notes: list[Note] = field(default_factory=list)
    #: Relative Index terms, with "--" between levels.
    index_terms: list[Text] = field(default_factory=list)
    mappings: list[Mapping] = field(default_factory=list)
    #: The number with its mark where the abridged number ends, such as "155.2/8".
    segmented: str | None = None
    built: bool = False
    #: The steps by which the number was built, in order.
    steps: list[BuildStep] = field(default_factory=list)
    deprecated: bool = False
    #: Whether the number is only an alternative to a preferred one.
    optional: bool = False
    #: Whether it is only a mention, as a tracing makes. It yields to a full record of the class.
    fragment: bool = False
    #: Whether it makes no class unless another record has its number, as with most tracings.
    dependent: bool = False
    #: File and place, for messages.
    origin: str = ""


@dataclass(slots=True)
class SchemeFile:
    """The content of one scheme file.

    RDF formats give `statements`, which keep their URIs. The others give records.
    """

    statements: list[Statement] = field(default_factory=list)
    classes: list[ClassRecord] = field(default_factory=list)
    #: Index terms, mappings or notes for classes that are defined elsewhere. They make no class.
    supplements: list[ClassRecord] = field(default_factory=list)
    #: The notation system, where the file names it.
    system: str | None = None
    titles: dict[str, str] = field(default_factory=dict)
    #: The full edition of the DDC that it is, as MARC 082 $2 names it: "23", or "23/ger".
    edition: str | None = None
    #: What a class's number is appended to for its URI, where a scheme record says.
    namespace: str | None = None


@dataclass(frozen=True, slots=True)
class ReadOptions:
    """What the user or the data folder says about how to read a scheme file."""

    #: The IRI against which relative IRIs are resolved.
    base_iri: str
    #: The language of text for which the file states none.
    lang: str | None = None
    #: The notation system, where the user declared it.
    system: str | None = None
    #: For tables: the header of the column that plays each role, where the user named it.
    columns: dict[str, str] = field(default_factory=dict)
    #: The scheme's own cue words, in TOML.
    words: str = ""
