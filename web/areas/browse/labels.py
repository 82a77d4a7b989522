"""The labels that pages give to mapping relations and to a scheme's own metadata."""

from collections.abc import Iterable

from flask_babel import lazy_gettext

from kos.formats.scheme_records import Text
from kos.schemes.links import Match
from kos.schemes.scheme import ConceptGroup, Scheme

_RELATIONS = {
    "exactMatch": lazy_gettext("Same as"),
    "closeMatch": lazy_gettext("Close to"),
    "broadMatch": lazy_gettext("Falls under"),
    "narrowMatch": lazy_gettext("Covers"),
    "relatedMatch": lazy_gettext("Related to"),
}
_ABOUT = (
    (lazy_gettext("Description"), ("dct:description", "dc:description", "skos:definition")),
    (lazy_gettext("Note"), ("skos:scopeNote", "skos:note", "rdfs:comment")),
    (lazy_gettext("Made by"), ("dct:creator", "dc:creator")),
    (lazy_gettext("Publisher"), ("dct:publisher", "dc:publisher")),
    (lazy_gettext("Issued"), ("dct:issued", "dc:date")),
    (lazy_gettext("Version"), ("owl:versionInfo",)),
    (lazy_gettext("Rights"), ("dct:license", "dct:rights", "dc:rights")),
)


def group_by_relation(matches: Iterable[Match]) -> dict[str, list[Match]]:
    """Group mappings under the label of their relation, closest first."""
    grouped: dict[str, list[Match]] = {relation: [] for relation in _RELATIONS}
    for match in matches:
        grouped.get(match.mapping.relation, grouped["relatedMatch"]).append(match)
    return {str(_RELATIONS[relation]): found for relation, found in grouped.items() if found}


def describe_group(scheme: Scheme, group: ConceptGroup) -> list[tuple[str, list[Text]]]:
    """Return the labelled metadata of a concept scheme or collection. A URI stands as text."""
    properties, facts = group.properties, []
    for title, names in _ABOUT:
        texts = scheme.in_language(text for name in names for text in properties.texts(name))
        texts += [Text(uri, "") for name in names for uri in properties.links(name) if ":" in uri]
        if texts:
            facts.append((str(title), list(dict.fromkeys(texts))))
    return facts
