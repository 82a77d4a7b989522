"""Reads and writes a recipe with its amendments as TOML.

Lists are written with one item on each line, so that diffs are easy to read.
"""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import UTC, datetime
from hashlib import sha1
from typing import Any

from pyoxigraph import NamedNode

from kos.errors import InputError, KosError
from kos.formats.prose.cue_words import as_toml, check_words
from kos.formats.prose.language import Languages
from kos.formats.scheme_records import ClassRecord, NoteKind, Text
from kos.formats.source import Source
from kos.formats.tables import scheme_cells
from kos.limits import Limit
from kos.progress import Report
from kos.schemes.load.read_files import check_language
from kos.schemes.stored_notes import MAPPING_RELATIONS
from kos.store.draft import now
from kos.store.uris import check_id, slug
from kos.views.amendments.model import Action, Amendment
from kos.views.recipe import Recipe
from kos.views.rules.note_text import tidy

RECIPE_SIZE = Limit("KOS_RECIPE_MB", 100, "MB")

Table = Mapping[str, Any]

_RECIPE_KEYS: dict[str, type] = {
    **dict.fromkeys(("id", "source", "title", "frame_scheme", "usage"), str),
    **dict.fromkeys(("translate", "translation", "source_language"), str),
    **dict.fromkeys(("depth", "length", "min_documents", "size"), int),
    **dict.fromkeys(("all_classes", "all_index_terms"), bool),
    **dict.fromkeys(("expand", "contract", "without_rules", "numbers"), list),
}
_AMENDMENT_KEYS: dict[str, type] = {field.name: str for field in fields(Amendment)}
_MAPPING_KEYS: dict[str, type] = dict.fromkeys(
    ("number", "uri", "local_id", "kind", "lang", "value"), str
)
_TYPE_NAMES = {
    str: "text in quotes",
    int: "a whole number",
    list: "a list of texts in quotes",
    bool: "true or false",
}
_TERM = "indexTerm"
_SEGMENT = re.compile(r"[\w.~-]*[\w~-]", re.ASCII)


@dataclass(frozen=True)
class RecipeFile:
    """A view's ID, recipe and amendments. `str()` gives the TOML text."""

    id: str
    recipe: Recipe
    amendments: Sequence[Amendment] = ()

    def __str__(self) -> str:
        settings = {"id": self.id, **vars(self.recipe)}
        blocks = [_format_table({key: settings[key] for key in _RECIPE_KEYS})]
        if self.recipe.words:
            blocks.append(as_toml(self.recipe.words, "words"))
        for record in self.recipe.mappings:
            blocks += (
                f"[[mappings]]\n{_format_table(table)}" for table in _make_mapping_tables(record)
            )
        blocks += (f"[[amendments]]\n{_format_table(vars(made))}" for made in self.amendments)
        return "\n".join(blocks)


def _format_table(table: Table) -> str:
    """Return a table as lines of TOML, leaving out empty values."""
    return "".join(f"{key} = {_format_value(value)}\n" for key, value in table.items() if value)


def _format_value(value: str | int | tuple[str, ...]) -> str:
    if isinstance(value, tuple):
        return "[\n" + "".join(f"  {_format_value(item)},\n" for item in value) + "]"
    # TOML's strings are JSON's, but for this one character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def _make_mapping_tables(record: ClassRecord) -> Iterator[Table]:
    """Yield a TOML table for each term, note and mapping, written as in a spreadsheet cell."""
    values = [(_TERM, term.lang, term.value) for term in record.index_terms]
    values += [
        (n.kind, n.lang, scheme_cells.write_note(n, Languages().of(n.lang))) for n in record.notes
    ]
    values += [
        (m.relation, m.label.lang if m.label else "", scheme_cells.write_mapping(m))
        for m in record.mappings
    ]
    names = {"number": record.notation, "uri": record.uri, "local_id": record.local_id}
    return ({**names, "kind": kind, "lang": lang, "value": value} for kind, lang, value in values)


def read_recipe(source: Source) -> RecipeFile:
    """Read a recipe file, which must be in UTF-8 and within `RECIPE_SIZE`."""
    with source.open() as stream:
        size = len(stream.read(RECIPE_SIZE.value * 1_000_000 + 1))
    RECIPE_SIZE.check(size / 1_000_000, source.name)
    if not source.encoding.startswith("utf"):
        raise source.error("a recipe must be saved as UTF-8")
    return parse_recipe(source.read_text(Report()), source.name)


def parse_recipe(text: str, name: str) -> RecipeFile:
    """Parse a recipe's TOML text. A mistake raises `InputError`, which cites the file `name`."""
    place = None
    try:
        settings = tomllib.loads(text)
        lists: dict[str, list[Any]] = {"mappings": [], "amendments": []}
        for key, read in (("mappings", _read_mapping), ("amendments", _read_amendment)):
            tables = settings.pop(key, [])
            if not isinstance(tables, list) or not all(isinstance(t, dict) for t in tables):
                raise KosError(f"write each of the {key} under [[{key}]]")
            for number, table in enumerate(tables, 1):
                place = f"[[{key}]] {number}"
                lists[key].append(read(table))
            place = None
        words = check_words(settings.pop("words", {}))
        given = _check_table(settings, _RECIPE_KEYS, "id", "source")
        id = check_id(given.pop("id"))
        recipe = Recipe(**given, words=words, mappings=tuple(lists["mappings"]))
        by_id = {amendment.id: amendment for amendment in lists["amendments"]}
        return RecipeFile(id, recipe, list(by_id.values()))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(name, f"it is not a recipe in TOML ({error})") from None
    except (KosError, ValueError) as error:
        raise InputError(name, str(error), place) from None


def _check_table(table: Table, types: Mapping[str, type], *needed: str) -> dict[str, Any]:
    """Check a table's keys and the types of its values, and return it with lists as tuples."""
    for key, value in table.items():
        if key not in types:
            raise KosError(f"there is no key {key!r}. Choose from: {', '.join(types)}")
        items = value if isinstance(value, list) else ()
        if type(value) is not types[key] or not all(isinstance(item, str) for item in items):
            raise KosError(f"{key} must be {_TYPE_NAMES[types[key]]}")
    for key in needed:
        if not table.get(key):
            raise KosError(f"it lacks the key {key}")
    return {key: tuple(v) if isinstance(v, list) else v for key, v in table.items()}


def _read_mapping(table: Table) -> ClassRecord:
    given = _check_table(table, _MAPPING_KEYS, "kind", "value")
    kind, value, lang = given["kind"], given["value"], check_language(given.get("lang")) or ""
    record = ClassRecord(given.get("number", ""), given.get("uri"), given.get("local_id"))
    if kind == _TERM:
        record.index_terms.append(Text(value, lang))
    elif kind in MAPPING_RELATIONS:
        mapping = scheme_cells.read_mapping(value, kind, lang)
        record.mappings.append(replace(mapping, uri=mapping.uri and NamedNode(mapping.uri).value))
    else:
        record.notes += scheme_cells.read_notes(NoteKind(kind), [value], lang, Languages().of(lang))
    return record


def _read_amendment(table: Table) -> Amendment:
    """Return the amendment in a TOML table, supplying a time and an ID if it has none."""
    given = _check_table(table, _AMENDMENT_KEYS, "action", "entry")
    if given["action"] not in list(Action):
        raise KosError(f"the action must be one of: {', '.join(Action)}")
    action = Action(given["action"])
    if action in (Action.ADD_TOPIC, Action.ADD_NOTE):
        NoteKind(given.get("kind", ""))
    if action.takes_text:
        given["text"] = tidy(given.get("text", ""))
        _check_table(given, _AMENDMENT_KEYS, "text")
    if action == Action.ADD_CLASS:
        _check_table(given, _AMENDMENT_KEYS, "under")
        given["under"] = _read_entry_name(given["under"])
    time = datetime.fromisoformat(given.get("time") or now())
    if time.tzinfo:
        time = time.astimezone(UTC).replace(tzinfo=None)
    given |= {
        "action": action,
        "entry": _read_entry_name(given["entry"]),
        "lang": check_language(given.get("lang")) or "",
        "time": f"{time.isoformat(timespec='seconds')}Z",
        "id": check_id(given.get("id") or sha1(repr(table).encode()).hexdigest()[:8]),
    }
    return Amendment(**given)


def _read_entry_name(text: str) -> str:
    """Return an entry's name, for which a file may give the class's number."""
    return text if _SEGMENT.fullmatch(text) else slug(text)
