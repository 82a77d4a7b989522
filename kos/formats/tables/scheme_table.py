"""A scheme as a table with one class a row, or a table of index terms or mappings for one."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import IO

from kos.formats.prose.language import Languages
from kos.formats.rdf.terms import TermRepairer
from kos.formats.scheme_records import (
    NOTE_ROLES,
    ROLE_OF_KIND,
    ClassRecord,
    NoteKind,
    ReadOptions,
    SchemeFile,
    Text,
)
from kos.formats.source import Source, clean, clean_lines
from kos.formats.tables import damaged_numbers, exported_cells, scheme_cells
from kos.formats.tables.headers import (
    UNUSED_COLUMN,
    Column,
    Table,
    join_values,
    read_tables,
    split_values,
    write_rows,
)
from kos.formats.tables.scheme_columns import LIKE_A_NUMBER, RELATIONS, ROLES, make_roles
from kos.formats.tables.sheets import Row, recognises
from kos.notation import NAMES, get_system
from kos.progress import Report

__all__ = ["read_scheme", "recognises", "write_scheme"]

#: In the parent column, for a class whose place follows from its number.
_BY_NOTATION = "(by notation)"
_NO_PARENT = {"0", "-", "–", "—", "null", "none", "n/a", "na", "#n/a"}
_YES = {"true", "yes", "y", "x", "1", "ja", "oui", "wahr", "vrai", "deprecated", "obsolete"}
_NO = {"", "false", "no", "n", "0", "-", "nein", "non", "falsch", "faux"}
_BESIDE_MAPPING = ("relation", "vocabulary", "mapped_label")
_URI = re.compile(r"(?:https?://|urn:)\S")


def read_scheme(source: Source, options: ReadOptions, report: Report) -> SchemeFile:
    """Read the classes, index terms or mappings in a CSV file or in each sheet of a workbook."""
    scheme = SchemeFile()
    tables = read_tables(source, make_roles(Languages(options.words)), options.columns, report)
    for table in tables:
        reader = _TableReader(table, source, options, report)
        if reader.has("notation", "uri", "local_id"):
            reader.read_into(scheme)
        elif len(tables) > 1:
            example = f"{source.name}, sheet {table.sheet.name!r}"
            report.warn("A sheet with no column of class numbers was left out", example)
        else:
            raise source.error(
                "no column of class numbers was found. Head it 'notation' and the captions "
                f"'caption', or name the columns. The first row is: {reader.first_row[:200]}"
            )
    if not (scheme.classes or scheme.supplements):
        raise source.error("it has no rows of classes")
    return scheme


class _TableReader:
    """Settles the roles of one table's columns, and turns its rows into class records."""

    def __init__(self, table: Table, source: Source, options: ReadOptions, report: Report) -> None:
        self._sheet, self._source, self._report = table.sheet, source, report
        self._lang = (options.lang or "").lower()
        self._repairer = TermRepairer(source, "", options.base_iri, report)
        self._rows = list(report.track(table.rows, f"Reading {source.name}"))
        self.first_row = ", ".join(table.header or self._rows[0].cells)
        self._columns = table.columns or self._guess_columns()
        self._stated_system = next((s for s in self._read_column("system") if s in NAMES), None)
        self._system = options.system or self._stated_system
        self._class_is_target = False
        self._settle_roles(table.header)
        self._tidy_exported_cells()
        languages = Languages(options.words)
        untagged = [c for c in self._columns if c.role in ("caption", *NOTE_ROLES) and not c.lang]
        texts = (_get_cell(row, c.position) for row in self._rows for c in untagged)
        self._languages = replace(languages, untagged=languages.detect(texts) or "en")

    def has(self, *roles: str) -> bool:
        """Return whether a column has any of these roles."""
        return any(column.role in roles for column in self._columns)

    def _name_place(self, row: Row) -> str:
        return f"{self._source.name}, {self._sheet.place(row)}"

    def _read_column(self, role: str) -> list[str]:
        """Return the cell of this role in each row, or "" where there is no such column."""
        position = next((c.position for c in self._columns if c.role == role), None)
        if position is None:
            return [""] * len(self._rows)
        return [clean(_get_cell(row, position)) for row in self._rows]

    def _recast(self, old: str, new: str) -> None:
        self._columns = [c._replace(role=new) if c.role == old else c for c in self._columns]

    def _guess_columns(self) -> list[Column]:
        """Return the roles of columns with no known header, judging by what their cells hold."""
        if all(len(row.cells) == 1 for row in self._rows):
            self._rows = [Row(row.number, row.cells[0].split(None, 1)) for row in self._rows]
        is_annif = self._trim_to_annif_vocabulary()
        found: dict[str, int] = {}
        for position in range(max(len(row.cells) for row in self._rows)):
            cells = list(filter(None, (clean(_get_cell(row, position)) for row in self._rows)))
            if not cells:
                continue
            if sum(bool(_URI.match(cell.lstrip("<"))) for cell in cells) > len(cells) / 2:
                role = "uri"
            elif list(found) == ["uri", "caption"] and is_annif:
                role = "notation"
            elif sum(bool(LIKE_A_NUMBER.fullmatch(cell)) for cell in cells) < 0.6 * len(cells):
                role = "caption"
            elif set(cells) <= set("0123456789") and len(set(cells)) < len(cells):
                role = "level"
            else:
                above = {clean(_get_cell(row, found.get("notation", 0))) for row in self._rows}
                refers = "notation" in found and len(above & set(cells)) > len(set(cells)) / 2
                role = "parent" if refers else "notation"
            if found.setdefault(role, position) != position:
                example = f"{self._source.name}, column {position + 1}"
                self._report.warn(UNUSED_COLUMN, example)
        if "notation" in found and not is_annif:
            roles = ", ".join(found)
            self._report.warn(f"No header is known, so the columns were read as {roles}")
            while not LIKE_A_NUMBER.fullmatch(clean(_get_cell(self._rows[0], found["notation"]))):
                row = self._rows.pop(0)
                self._report.warn("A row above the first class was skipped", self._name_place(row))
        return [Column(role, "", position) for role, position in found.items()]

    def _trim_to_annif_vocabulary(self) -> bool:
        """If the rows are `<URI>`, label and number, skip any others and return True."""
        listed = {r.number for r in self._rows if r.cells[0][:1] == "<" and len(r.cells) <= 3}
        if len(listed) < len(self._rows) / 3:
            return False
        for row in self._rows:
            if row.number not in listed:
                self._report.warn("A row with no <URI> was skipped", self._name_place(row))
        self._rows = [row for row in self._rows if row.number in listed]
        return True

    def _settle_roles(self, header: Sequence[str]) -> None:
        """Decide the roles whose meaning depends on which other columns there are."""
        if self.has("from") and self.has("to"):
            self._class_is_target = self._holds_numbers("to") or not self._holds_numbers("from")
            near, far = ("to", "from") if self._class_is_target else ("from", "to")
            self._recast(near, "notation")
            self._recast(far, "closeMatch")
            self._recast(f"{far}_label", "mapped_label")
            self._recast(f"{far}_scheme", "vocabulary")
        elif self.has("vocabulary") and not self.has("parent", "level", *RELATIONS):
            self._recast("uri", "closeMatch")
            for role in ("caption", "index_terms"):
                self._recast(role, "mapped_label" if self.has("closeMatch") else "closeMatch")
        if not self.has("id") and not any(":" in cell for cell in self._read_column("uri")):
            self._recast("uri", "id")
        if not self.has("uri") and any(map(_URI.match, self._read_column("id"))):
            self._recast("id", "uri")
        if not self.has("notation"):
            self._recast("id", "notation")
        self._settle_descriptions()
        unused = {"from", "to"} if self.has(*RELATIONS) else {"from", "to", *_BESIDE_MAPPING}
        unused |= {f"{end}_{part}" for end in ("from", "to") for part in ("label", "scheme")}
        if self.has(*RELATIONS):  # These then repeat the class's own caption and scheme.
            near = "to" if self._class_is_target else "from"
            unused -= {f"{near}_label", f"{near}_scheme"}
        if not set(self._read_column("system")) <= {"", self._stated_system}:
            unused.add("system")
        for column in [column for column in self._columns if header and column.role in unused]:
            example = f"{self._source.name}, {header[column.position]!r}"
            self._report.warn(UNUSED_COLUMN, example)

    def _settle_descriptions(self) -> None:
        """Read descriptions as scope notes, or each language's first as a missing caption."""
        captioned: set[str] = set()
        lacks_captions = not self.has("caption")
        for column in sorted(self._columns, key=lambda column: column.position):
            if column.role == "description":
                role = "caption" if lacks_captions and column.lang not in captioned else "scope"
                captioned.add(column.lang)
                self._columns[self._columns.index(column)] = column._replace(role=role)

    def _tidy_exported_cells(self) -> None:
        """Take out what a database or a printed table left in the captions and notes."""
        if self._stated_system:  # Only kos's own exports name their system.
            return
        captions: list[str] = []
        for role, _, position in sorted(self._columns, key=lambda c: c.role != "caption"):
            if role != "caption" and role not in NOTE_ROLES:
                continue
            cells = [_get_cell(row, position) for row in self._rows]
            if role == "caption":
                cells = exported_cells.drop_footnote_letter(cells, self._report)
                captions = captions or cells
            else:
                cells = exported_cells.drop_nulls(
                    cells, self._read_column("notation"), self._report
                )
                cells = exported_cells.drop_captions(cells, captions, self._report)
            for row, cell in zip(self._rows, cells, strict=True):
                if position < len(row.cells):
                    row.cells[position] = cell

    def _holds_numbers(self, role: str) -> bool:
        system = get_system(self._system or "ddc")
        return system.recognises(self._read_column(role)[:1000])

    def read_into(self, scheme: SchemeFile) -> None:
        """Add the rows to `scheme`: as classes, or as supplements if they define none."""
        scheme.system = scheme.system or self._stated_system
        typed = self._read_column("notation")
        places = list(map(self._name_place, self._rows))
        restored = damaged_numbers.restore_and_report(typed, self._system, places, self._report)
        makes_classes = self.has("caption", "parent", "level", "system") or not self.has(
            "index_terms", *RELATIONS, *NOTE_ROLES
        )
        # A range such as "ST 230 - ST 250" has many spaces, but few in its first number.
        prose = sum(len(text.partition(" - ")[0].split()) > 3 for text in typed)
        if prose > len(typed) / 4 and not self._stated_system:
            cause = "it holds running text where a table would have class numbers"
            raise self._source.error(cause)
        records = []
        for row, notation, place in zip(self._rows, restored, places, strict=True):
            record = ClassRecord(notation, origin=place)
            self._fill(record, row)
            records.append(record)
        if makes_classes:
            self._identify(records)
            self._link(records, dict(zip(typed, restored, strict=True)))
        for record in records:
            if _get_reference(record):
                (scheme.classes if makes_classes else scheme.supplements).append(record)
            else:
                self._report.warn("A row that names no class was left out", record.origin)

    def _fill(self, record: ClassRecord, row: Row) -> None:
        # Columns of one kind are read together, so that their bare topics make one note.
        notes: dict[tuple[NoteKind, str], list[str]] = defaultdict(list)
        for role, stated, position in self._columns:
            cell, lang = _get_cell(row, position), stated or self._lang
            if role == "notation" or not (text := clean(cell)):
                continue
            if role == "caption" and lang not in record.captions:
                record.captions[lang] = text
            elif role == "caption":
                record.index_terms.append(Text(text, lang))
            elif role == "index_terms":
                record.index_terms += [Text(term, lang) for term in split_values(cell)]
            elif role in NOTE_ROLES:
                notes[NOTE_ROLES[role], lang] += split_values(cell, clean_lines)
            elif role in RELATIONS:
                self._add_mappings(record, row, split_values(cell), role, lang)
            elif role == "uri":
                record.uri = self._repairer.iri(text.removeprefix("<").removesuffix(">")).value
            elif role in ("local_id", "segmented"):
                setattr(record, role, text)
            elif role in ("deprecated", "built"):
                setattr(record, role, text.lower() in _YES)
                if text.lower() not in _YES | _NO:
                    message = f"A value of {role!r} is neither yes nor no, and was read as no"
                    self._report.warn(message, f"{record.origin}, {text}")
            elif role == "steps":
                record.steps = list(map(scheme_cells.read_step, split_values(cell)))
        for (kind, lang), values in notes.items():
            record.notes += scheme_cells.read_notes(kind, values, lang, self._languages.of(lang))

    def _add_mappings(
        self, record: ClassRecord, row: Row, values: list[str], relation: str, lang: str
    ) -> None:
        beside = {
            role: clean(_get_cell(row, position))
            for role, _, position in self._columns
            if role in _BESIDE_MAPPING
        }
        if stated := re.split("[#:]", beside.get("relation", ""))[-1].lower():
            known = next((name for name in RELATIONS if name.lower()[:5] == stated[:5]), None)
            if known is None:
                message = "A mapping of an unknown type was read as related"
                self._report.warn(message, f"{record.origin}, {stated}")
            relation = known or "relatedMatch"
        if self._class_is_target:
            relation = RELATIONS[relation]
        for value in values:
            mapping = scheme_cells.read_mapping(value, relation, lang, beside.get("vocabulary"))
            if mapping.uri:
                mapping = replace(mapping, uri=self._repairer.iri(mapping.uri).value)
            if label := beside.get("mapped_label"):
                mapping = replace(mapping, label=Text(label, lang))
            record.mappings.append(mapping)

    def _identify(self, records: list[ClassRecord]) -> None:
        """Give a local id to each class that its number does not tell from the others."""
        uses = Counter(record.notation for record in records)
        for record, row, key in zip(records, self._rows, self._read_column("id"), strict=True):
            if record.uri or record.local_id or (record.notation and uses[record.notation] == 1):
                continue
            if key:
                record.local_id = f"id-{key}"
            elif record.captions and not record.notation:
                record.local_id = f"{self._sheet.name or 'row'}-{row.number}"
                self._report.warn("A class has no number", record.origin)

    def _link(self, records: list[ClassRecord], restored: dict[str, str]) -> None:
        """Set each record's parents from the column of parents, or else that of levels."""
        cells = self._read_column("parent")
        if self.has("level") and not any(cells):
            self._link_by_level(records)
        elif self.has("parent"):
            blanks = (
                set() if self._stated_system else _NO_PARENT - {*restored, *self._read_column("id")}
            )
            named = [[p for p in split_values(c) if p.lower() not in blanks] for c in cells]
            by_id = dict(zip(self._read_column("id"), map(_get_reference, records), strict=True))
            wanted = [parent for parents in named for parent in parents]
            uses_ids = sum(p in by_id for p in wanted) >= max(sum(p in restored for p in wanted), 1)
            known = by_id if uses_ids else restored
            if not uses_ids:
                # One of the two columns may have stayed text while the other became numbers.
                known = {_as_quantity(n): n for n in known.values()} | {
                    n: n for n in known.values()
                }
                known |= restored
            for record, parents in zip(records, named, strict=True):
                if parents != [_BY_NOTATION]:
                    record.parents = [known.get(p, p) for p in parents]

    def _link_by_level(self, records: list[ClassRecord]) -> None:
        """Give each record as parent the nearest earlier row with a lower level."""
        trail: list[tuple[int, str]] = []
        for record, row, text in zip(records, self._rows, self._read_column("level"), strict=True):
            if not (text and _get_reference(record)):
                self._report.warn("A class with no level was placed by its number", record.origin)
                continue
            if not (whole := re.fullmatch(r"(\d{1,6})(?:[.,]0+)?(?:E\+0+)?", text)):
                cause = f"the level must be a whole number, not {text[:40]!r}"
                raise self._source.error(cause, self._sheet.place(row))
            level = int(whole[1])
            if trail and level > trail[-1][0] + 1:
                message = "A level jumps by more than one; the row above became the parent"
                self._report.warn(message, f"{record.origin}, {record.notation}")
            while trail and trail[-1][0] >= level:
                trail.pop()
            record.parents = [trail[-1][1]] if trail else []
            trail.append((level, _get_reference(record)))


def _get_cell(row: Row, position: int) -> str:
    return row.cells[position] if position < len(row.cells) else ""


def _as_quantity(number: str) -> str:
    return re.sub(r"^0+(?=[0-9])|(?<=\.[0-9])0+$|\.0+$", "", number)


def _get_reference(record: ClassRecord) -> str:
    return record.uri or record.local_id or record.notation


def write_scheme(classes: Iterable[ClassRecord], out: IO[bytes], *, system: str, lang: str) -> None:
    """Write CSV with one class a row and only the columns in use, those in `lang` first."""
    rows = [_make_cells(record) | {("system", ""): system} for record in classes]
    used = {("notation", ""), *(key for row in rows for key, cell in row.items() if cell)}
    if all(row["parent", ""] == _BY_NOTATION for row in rows):
        used.discard(("parent", ""))
    else:
        used.add(("parent", ""))
    columns = sorted(used, key=lambda key: (ROLES.names.index(key[0]), key[1] != lang, key[1]))
    header = [f"{role}@{tag}" if tag else role for role, tag in columns]
    write_rows([header, *([row.get(key, "") for key in columns] for row in rows)], out)


def _make_cells(record: ClassRecord) -> dict[tuple[str, str], str]:
    """Return the cells of a class's row, by role and language."""
    values = defaultdict(list)
    for note in record.notes:
        value = scheme_cells.write_note(note, Languages().of(note.lang))
        values[ROLE_OF_KIND[note.kind], note.lang].append(value)
    for term in record.index_terms:
        values["index_terms", term.lang].append(term.value)
    for mapping in record.mappings:
        key = mapping.relation, mapping.label.lang if mapping.label else ""
        values[key].append(scheme_cells.write_mapping(mapping))
    single = {
        "notation": record.notation,
        "uri": record.uri or "",
        "local_id": record.local_id or "",
        "parent": _BY_NOTATION if record.parents is None else join_values(record.parents),
        "deprecated": "true" if record.deprecated else "",
        "segmented": record.segmented or "",
        "built": "true" if record.built else "",
        "steps": join_values(map(scheme_cells.write_step, record.steps)),
    }
    return (
        {(role, ""): cell for role, cell in single.items()}
        | {("caption", tag): caption for tag, caption in record.captions.items()}
        | {key: join_values(listed) for key, listed in values.items()}
    )
