"""The roles that the columns of a scheme's table can have, and the headers that name them."""

import re
from functools import partial

from kos.formats.prose.language import Languages
from kos.formats.scheme_records import NOTE_ROLES, ROLE_OF_KIND
from kos.formats.tables.headers import Column, Roles

#: Each mapping relation, with the same relation as read from the other side.
RELATIONS = {
    "exactMatch": "exactMatch",
    "closeMatch": "closeMatch",
    "broadMatch": "narrowMatch",
    "narrowMatch": "broadMatch",
    "relatedMatch": "relatedMatch",
    "mappingRelation": "mappingRelation",
}

_HEADERS = {
    "notation": "notations, class number, class no, classmark, class mark, classification number,"
    "class code, code, number, ddc, dewey, ddc number, dewey number, udc, udc number, lcc, class,"
    "classification, call number, no, nr, num, nummer, notatie, systemstelle, klasse, indice, cote,"
    "código, notación, kód, znak, symbol, mdt, udk, cdu, индекс, код, удк",
    "caption": "captions, prefLabel, preferred label, label, heading, name, class name, title,"
    "benennung, bezeichnung, titel, libellé, intitulé, nom, nombre, título, naam, název, nazwa,"
    "название, наименование",
    "description": "text, meaning, subject, topic, beschreibung, omschrijving, descripción",
    "parent": "parents, broader, broader notation, parent notation, parent code, parent number,"
    "parent class, broader class, parent id, parent uri, broader uri, broader id, oberbegriff",
    "level": "depth, hierarchy level, indent, ebene, stufe, niveau, nivel, уровень",
    "uri": "iri, concept uri, url",
    "id": "identifier, key",
    "local_id": "",
    "index_terms": "index term, index, relative index, index entry, term, terms, altLabel,"
    "alt labels, alternative label, hiddenLabel, synonym, synonyms, keyword, keywords, register",
    **dict.fromkeys(NOTE_ROLES, ""),
    "scope": "scope note, scope notes",
    "general": "note, notes, comment, comments, remarks, editorial note, anmerkung, hinweis",
    "including": "includes, include, including note, including notes",
    "class_here": "class here note, class here notes",
    "class_elsewhere": "class elsewhere note, excludes, excluding",
    "see": "see reference, see references",
    "see_also": "related, see also reference, siehe auch",
    "example": "examples",
    "history": "history note, change note",
    "relocation": "relocations, relocated, relocated to",
    "discontinuation": "discontinuations",
    **dict.fromkeys(RELATIONS, ""),
    "closeMatch": "mapping, mappings, mapped term, mapped terms, mapped heading, subject heading,"
    "subject headings, lcsh, mesh",
    "deprecated": "obsolete, withdrawn, cancelled",
    "segmented": "",
    "built": "",
    "steps": "",
    "system": "notation system",
    # A file of mappings.
    "from": "from notation, from uri, from id",
    "to": "to notation, to uri, to id",
    "from_label": "",
    "to_label": "",
    "from_scheme": "",
    "to_scheme": "",
    "relation": "mapping type, match type, match, type",
    "vocabulary": "",
}
_IN_ANY_LANGUAGE = {"caption", "description", "index_terms", *NOTE_ROLES, *RELATIONS}

#: Words that give a role to a longer header, such as "2022 NAICS Code". The first match decides.
_TELLING_WORDS = {
    "parent": {"parent", "broader"},
    "level": {"level"},
    "notation": {
        *("code", "codes", "notation", "kode", "kod", "koodi", "cod", "código", "codigo", "codice"),
        *("schlüssel", "分類記号", "分類番号", "분류기호"),
    },
    "caption": {
        *("title", "titles", "name", "label", "heading", "caption", "descriptor", "bezeichnung"),
        *("titel", "intitulé", "intitulés", "libellé", "título", "titulo", "titolo", "designação"),
        *("denominación", "nazwa", "navn", "namn", "nimike", "分類項目名", "항목명"),
    },
    "description": {"description", "descripción", "descrizione", "descrição", "beschreibung"},
}
_MOST_WORDS = 7
LIKE_A_NUMBER = re.compile(r"(?=.*[0-9])\S{1,40}(?: \S*[0-9]\S*)?|[A-Z]{1,3}(?:-[A-Z]{1,3})?")


def _guess_role(languages: Languages, header: str) -> str | None:
    words = re.findall(r"[^\W_\d]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", header).casefold())
    if not words or len(words) > _MOST_WORDS:
        return None
    if kind := languages.kind_of_heading(header):
        return ROLE_OF_KIND[kind]
    return next((role for role, telling in _TELLING_WORDS.items() if telling & set(words)), None)


def _guess_columns(known: list[Column], rows: list[list[str]]) -> list[Column]:
    """Return the columns of numbers and captions, where their headers only name the scheme."""
    if not rows:
        return []
    place = {column.role: column.position for column in reversed(known)}
    free = [at for at in range(len(rows[0])) if all(column.position != at for column in known)]
    caption = place.get("caption", place.get("description"))
    found = []
    if place.keys().isdisjoint(("notation", "id", "local_id", "from", "to")):
        # Beside a URI, a column of numbers after the captions may be anything.
        last = (caption or 0) if "uri" in place else len(rows[0])
        numbered = [at for at in free if at < last and _holds_numbers([row[at] for row in rows])]
        # The rows of a published table are often counted in a column of their own.
        numbered.sort(key=lambda at: all(row[at] == str(n) for n, row in enumerate(rows, 1)))
        if numbered:
            place["notation"] = numbered[0]
            found.append(Column("notation", "", numbered[0]))
    adds_to_classes = not place.keys().isdisjoint(("index_terms", "vocabulary", *RELATIONS))
    if caption is None and "notation" in place and not adds_to_classes:
        beside = place["notation"] + 1
        if beside in free and _holds_words([row[beside] for row in rows]):
            found.append(Column("caption", "", beside))
    return found


def _holds_numbers(cells: list[str]) -> bool:
    numbers = {cell for cell in cells if LIKE_A_NUMBER.fullmatch(cell) and "://" not in cell}
    return len(numbers) > 0.6 * len(cells)


def _holds_words(cells: list[str]) -> bool:
    return len({cell for cell in cells if not LIKE_A_NUMBER.fullmatch(cell)}) > len(cells) / 2


def make_roles(languages: Languages) -> Roles:
    """Return the roles of a scheme's columns. Its cue words tell which headers name notes."""
    return Roles(_HEADERS, _IN_ANY_LANGUAGE, partial(_guess_role, languages), _guess_columns)


ROLES = make_roles(Languages())
