"""What a cataloguer can add to a Dewey number next, by the instructions that apply."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from kos.classmarks.building_rules import load_rules
from kos.ddc.explain import ExplainedNumber, build_number
from kos.errors import NotationError
from kos.formats.scheme_records import NoteKind
from kos.notation.ddc.rules import AddInstruction, format_stem
from kos.notation.ddc.synthesis import describe_source, list_instructions
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.schemes.stored_notes import StoredNote

#: How many classes are offered for one instruction. The others are found by searching.
_OFFERED = 12


class Choice(NamedTuple):
    """A class that was considered for a number, and what adding it would give."""

    heading: Heading | None
    #: What to add. A place that no instruction calls for comes after T1--09.
    parts: tuple[str, ...]
    #: The number that it makes, or "" with the reason why it cannot be added.
    number: str
    refusal: str = ""


class Offer(NamedTuple):
    """An instruction that applies to a number, with the first classes that it allows."""

    #: The span that it adds from, such as T2--4-9.
    source: str
    #: The class that gives it, with its words. A general pattern has neither.
    stands_at: Heading | None
    notes: list[StoredNote]
    choices: list[Choice]


def try_adding(
    schedule: Scheme, parts: Sequence[str], notation: str, heading: Heading | None = None
) -> Choice:
    """Return what comes of adding a class to a base and its parts, or of beginning with it."""

    def add(*added: str) -> Choice:
        base, *others = (*parts, *added)
        return Choice(heading, added, build_number(base, others, schedule).analysis.number)

    try:
        return add(notation)
    except NotationError as error:
        if parts and notation.startswith("T2"):
            with suppress(NotationError):
                return add("T1--09", notation)
        return Choice(heading, (), "", str(error))


def list_offers(schedule: Scheme, parts: Sequence[str], built: ExplainedNumber) -> list[Offer]:
    """Return the instructions that apply to a number, and then Table 1, which always does."""
    rules = load_rules(schedule)
    offers: dict[str, Offer] = {}
    for instruction in (*list_instructions(built.analysis, rules), AddInstruction("1", "01", "09")):
        if instruction.table is None:
            continue
        source = describe_source(instruction)
        stands_at = next(iter(schedule.by_notation(instruction.stands_at)), None)
        notes = Entry(schedule, stands_at).notes if stands_at else []
        notes = [note for note in notes if note.kind is NoteKind.ADD_INSTRUCTION]
        # A recorded step shows one result of an instruction, and is none itself.
        if source in offers or (stands_at and not notes and instruction.first == instruction.last):
            continue
        headings = _list_first_classes(schedule, instruction, rules.classes)
        tried = (try_adding(schedule, parts, heading.notation, heading) for heading in headings)
        offers[source] = Offer(source, stands_at, notes, [one for one in tried if one.number])
    return list(offers.values())


def _list_first_classes(
    schedule: Scheme, instruction: AddInstruction, classes: Iterable[tuple[str, str]]
) -> list[Heading]:
    """Return the broadest classes that an instruction adds from, in filing order."""
    root = instruction.root
    allowed = [
        digits
        for table, digits in classes
        if table == instruction.table
        and digits.startswith(root)
        and instruction.find_source(instruction.facet + digits[len(root) :])
    ]
    broadest = sorted(sorted(allowed, key=lambda digits: (len(digits), digits))[:_OFFERED])
    numbers = (format_stem(instruction.table or "", digits) for digits in broadest)
    return [heading for number in numbers for heading in schedule.by_notation(number)[:1]]
