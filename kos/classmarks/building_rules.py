"""Gathers what a Dewey schedule says about building numbers, from its notes, tables and steps."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from pyoxigraph import Literal

from kos.formats.prose.add_instructions import read_add_note
from kos.formats.prose.language import Languages
from kos.notation import ddc
from kos.notation.ddc.analysis import analyse
from kos.notation.ddc.patterns import load_patterns
from kos.notation.ddc.rules import (
    NO_RULES,
    AddInstruction,
    BuildingRules,
    Stem,
    find_stem,
    is_add_table,
    make_instruction,
)
from kos.schemes.scheme import Scheme
from kos.store import sparql_files
from kos.store.derived.cache import Cache

#: A caption begins with one of these where a footnote says that an instruction applies.
FOOTNOTE_MARKS = ("*", "†", "‡")

_RULES: Cache[BuildingRules] = Cache(16)
_FIRST_OF_TABLE_1 = re.compile(r"(?P<base>[0-9]*[1-9])(?P<zeros>0+)1")
_WORD_BEGINNING = re.compile(r"\b\w{4}")


def load_rules(scheme: Scheme, languages: Languages | None = None) -> BuildingRules:
    """Return the rules of a Dewey scheme or view, cached until it changes. Others have none.

    Notes are read by the cue words in `languages`, or else by the scheme's own.
    """
    if scheme.system is not ddc.SYSTEM:
        return NO_RULES
    cue_words = languages or scheme.cue_words
    return _RULES.get([scheme.dataset], lambda: _RuleReader(scheme, cue_words).read(), cue_words)


def load_full_rules(scheme: Scheme) -> BuildingRules:
    """Return the rules of a scheme, or of a view's full edition, since catalogues follow that."""
    if scheme.system is not ddc.SYSTEM:
        return NO_RULES
    return load_rules(Scheme(scheme.state, scheme.list_sources()[-1].id))


class _RuleReader:
    """Reads one scheme's rules."""

    def __init__(self, scheme: Scheme, languages: Languages) -> None:
        self._scheme, self._languages = scheme, languages
        self._captions = scheme.read_captions_by_number()
        self._stems = {number: stem for number in self._captions if (stem := find_stem(number))}
        self._add_tables = sorted({t for t, _ in self._stems.values() if is_add_table(t)})
        self._built: set[str] = set()
        self._with_note: set[str] = set()
        self._instructions: dict[Stem, list[AddInstruction]] = defaultdict(list)
        #: The instructions that name no base, by the class that gives them.
        self._shared: dict[str, list[AddInstruction]] = defaultdict(list)

    @cached_property
    def _filed(self) -> list[tuple[str, str]]:
        """Each single number after its sort key, in filing order."""
        return sorted((ddc.SYSTEM.key(number), number) for number in self._stems)

    def read(self) -> BuildingRules:
        """Return the rules. Of those for one base, a note comes before a table or a step."""
        scheme = self._scheme
        numbers = {uri: number for _, uri, number, _, _ in scheme.list_numbers()}
        query = sparql_files.prepare_query("schemes/building.rq", graph=scheme.dataset.graph)
        steps = []
        for concept, text, *step in sorted(scheme.state.engine.select(query), key=str):
            number = numbers.get(concept.value if concept else "", "")
            if not ddc.parse(number):
                continue
            if isinstance(text, Literal):
                self._read_note(number, text)
                continue
            self._built.add(number)
            if step[0]:
                steps.append((number, *(term.value if term else "" for term in step)))
        self._spread_shared_instructions()
        for recorded in steps:
            self._read_step(*recorded)
        subjects = {stem for number, stem in self._stems.items() if self._is_subject(number, stem)}
        instructions = {
            base: tuple(dict.fromkeys(found)) for base, found in self._instructions.items()
        }
        classes = frozenset(self._stems.values())
        return BuildingRules(instructions, classes, subjects, dict(self._list_zeros()))

    def _read_note(self, number: str, text: Literal) -> None:
        self._with_note.add(number)
        note = read_add_note(text.value, self._languages.of(text.language), _find_first(number))
        if note is None:
            return
        instruction = note.instruction._replace(stands_at=number)
        if note.base is None:
            self._shared[number].append(instruction)
            return
        own_tables = self._list_add_tables(number)
        self._add(note.base, instruction._replace(then=(*instruction.then, *own_tables)))
        if own_tables:
            self._add_tables = [t for t in self._add_tables if t.partition(":")[0] != number]

    def _add(self, base: Stem, instruction: AddInstruction) -> None:
        """Add an instruction. Where it does not say what may follow, the patterns do."""
        for pattern in load_patterns().instructions.get(base, ()):
            is_alike = pattern.table == instruction.table and not instruction.then
            overlap = _narrow(instruction, pattern) if is_alike else None
            if overlap and (pattern.then or pattern.is_final):
                continued = overlap._replace(then=pattern.then, is_final=pattern.is_final)
                self._instructions[base].append(continued)
        self._instructions[base].append(instruction)

    def _list_add_tables(self, number: str) -> list[AddInstruction]:
        """Return an instruction to add from each add table that stands under a number."""
        tables = (table for table in self._add_tables if table.partition(":")[0] == number)
        return [AddInstruction(table, stands_at=number) for table in tables]

    def _spread_shared_instructions(self) -> None:
        """Give each add table, and each instruction without a base, to the classes that use it."""
        given = {table.partition(":")[0] for table in self._add_tables} | set(self._shared)
        by_source = {
            make_instruction(parsed): number for number in given if (parsed := ddc.parse(number))
        }
        users: dict[str, list[str]] = {number: [] for number in sorted(given)}
        for number, instructions in self._shared.items():
            for instruction in list(instructions):
                # "Add as instructed under 616.1-616.9" names no source, but another instruction.
                if under := by_source.get(instruction._replace(stands_at="")):
                    instructions.remove(instruction)
                    users[under] += [] if under == number else self._list_users(number)
        for number, referring in users.items():
            for instruction in (*self._shared.get(number, ()), *self._list_add_tables(number)):
                for user in (*self._list_users(number), *referring):
                    self._instructions[self._stems[user]].append(instruction)

    def _list_users(self, number: str) -> list[str]:
        """Return the classes to which the instructions that stand at a number are added.

        They are those in or under it that have a footnote mark or an instruction. In a span where
        none has a mark, they are all of them.
        """
        keys, table = ddc.SYSTEM.covers(number), (_find_first(number) or "?")[0]
        start, end = (bisect_left(self._filed, (key,)) for key in keys)
        within = [n for _, n in self._filed[start:end] if self._stems[n][0] == table]
        marked = [n for n in within if any(c.startswith(FOOTNOTE_MARKS) for c in self._captions[n])]
        if number in self._stems:
            return [number, *marked]
        noted = [n for n in within if n in self._with_note]
        return marked + noted or [n for n in within if n not in self._built]

    def _read_step(
        self, number: str, base: str, added: str, result: str, table: str, root: str
    ) -> None:
        """Add a recorded step, as an instruction to add just that number to just that base."""
        before, after = ddc.parse(base), ddc.parse(result)
        if not before or not after or not after.start.startswith(before.start.rstrip("0")):
            return
        added, root = added.replace(".", ""), root.replace(".", "")
        stem = (
            before.start
            if after.start.startswith(before.start + added)
            else before.start.rstrip("0")
        )
        digits, source, facet = after.start[len(stem) :], root + added, ""
        if digits.endswith(added):
            facet = digits.removesuffix(added)
        elif source.endswith(digits):  # Some records give the whole number that was added from.
            root = source.removesuffix(digits)
        else:
            return
        from_table = table if table or root or len(source) >= 3 else None
        step = AddInstruction(from_table, source, source, root, facet, stands_at=number)
        known = self._instructions.get((before.table, stem), ())
        if not any(other.table == from_table and other.find_source(digits) for other in known):
            self._add((before.table, stem), step)

    def _is_subject(self, number: str, stem: Stem) -> bool:
        """Return whether a class is no built number, by its record and its caption."""
        captions = self._captions[number]
        if number in self._built or not captions:
            return False
        if "0" not in stem[1][1:]:
            return True
        parts = [part.notation for part in analyse(number).classes] if "09" in stem[1] else []
        if parts[:1] == ["T1--09"]:
            # Its own wording is no evidence, but that of a place is.
            of_place = self._captions.get(parts[-1], []) if parts[1:] else []
            return bool(of_place) and not _share_a_word(captions, of_place)
        ending = stem[1][stem[1].rindex("0") :]
        same = {caption.casefold() for caption in self._captions.get(f"T1--{ending}", ())}
        return stem[0] == "1" or same.isdisjoint(caption.casefold() for caption in captions)

    def _list_zeros(self) -> Iterator[tuple[str, int]]:
        """Yield each base that has a span for its standard subdivisions, with their zeros."""
        for number, captions in self._captions.items():
            span = ddc.parse(number) if "-" in number else None
            if not span or span.table or span.entry or not span.end:
                continue
            first = _FIRST_OF_TABLE_1.fullmatch(span.start)
            if first and span.end[:-1] == span.start[:-1] and self._says_standard(captions):
                yield first["base"], len(first["zeros"])

    def _says_standard(self, captions: list[str]) -> bool:
        return any(
            language.is_phrase("standard_subdivisions", caption)
            for language in self._languages
            for caption in captions
        )


def _narrow(instruction: AddInstruction, other: AddInstruction) -> AddInstruction | None:
    """Return an instruction for just the numbers that another adds too, if there are any."""
    first = max(instruction.first, other.first)
    # A span that ends at 4 takes in 49, so it ends after one that ends at 45.
    last = min(instruction.last, other.last, key=lambda digits: digits.ljust(9, "9"))
    return instruction._replace(first=first, last=last) if first[: len(last)] <= last else None


def _find_first(number: str) -> Stem | None:
    """Return the stem of a class, or of the first number in a span."""
    parsed = ddc.parse(number)
    if parsed and parsed.end and not parsed.entry:
        return parsed.table, parsed.strip_padding(parsed.start)
    return (
        find_stem(number.rpartition("-")[0])
        if parsed and "-" in parsed.entry
        else find_stem(number)
    )


def _share_a_word(captions: list[str], others: list[str]) -> bool:
    """Return whether two lists of captions have words that begin alike, as Italy and Italian do."""
    ours, theirs = (_WORD_BEGINNING.findall(" ".join(c).casefold()) for c in (captions, others))
    return not set(ours).isdisjoint(theirs)
