"""The roles that the columns of a scheme's table can have, and the headers that name them."""

from kos.formats.schedule import NoteKind
from kos.formats.table import Roles

NOTE_ROLES = {
    "".join(f"_{c.lower()}" if c.isupper() else c for c in kind.value).lstrip("_"): kind
    for kind in NoteKind
}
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

ROLES = Roles(_HEADERS, repeatable=_IN_ANY_LANGUAGE)
