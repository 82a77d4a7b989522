"""The roles that the columns of a scheme's table can have, and the headers that name them."""

import re
from functools import partial

from kos.formats.prose.language import Languages
from kos.formats.scheme_records import NOTE_ROLES, ROLE_OF_KIND
from kos.formats.tables.headers import Roles

#: Each with the relation as read from the other side.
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
    "notation": {"code", "notation", "kode", "koodi", "código", "codice"},
    "caption": {"title", "name", "label", "heading", "caption", "bezeichnung", "intitulé"},
}
_MOST_WORDS = 7


def _guess_role(languages: Languages, header: str) -> str | None:
    words = re.findall(r"[^\W_\d]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", header).casefold())
    if not words or len(words) > _MOST_WORDS:
        return None
    if kind := languages.kind_of_heading(header):
        return ROLE_OF_KIND[kind]
    return next((role for role, telling in _TELLING_WORDS.items() if telling & set(words)), None)


def roles_of(languages: Languages) -> Roles:
    """Return the roles of a scheme's columns. Its cue words tell which headers name notes."""
    return Roles(_HEADERS, _IN_ANY_LANGUAGE, partial(_guess_role, languages))


ROLES = roles_of(Languages())
