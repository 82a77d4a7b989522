"""Reading schemes that use other vocabularies than plain SKOS: XKOS, subproperties, their own."""

import html
import re
from collections import Counter
from collections.abc import Iterable, Mapping

from pyoxigraph import Literal, NamedNode

from kos.errors import KosError
from kos.formats.prose.language import Languages
from kos.formats.scheme_records import NOTE_ROLES, Note, NoteKind
from kos.formats.source import clean_lines
from kos.formats.tables.scheme_columns import RELATIONS, ROLES
from kos.progress import Report
from kos.schemes import notes
from kos.schemes.load.subproperties import XKOS, find_narrower_terms, find_skos_properties
from kos.schemes.load.to_rdf import mint_part_uri
from kos.schemes.memory_graph import MemoryGraph, literal
from kos.vocab import (
    DC,
    DCT,
    KOS,
    OWL,
    PREFIXES,
    RDF,
    RDFS,
    SKOS,
    SKOSXL,
    XSD,
    Node,
    Statement,
    Term,
    abbreviate,
)

_CLASS, _INDEX_TERMS = "class", "index_terms"
#: The property that stands for each role that is no note.
_SKOS_OF_ROLE = {
    "notation": SKOS.notation,
    "caption": SKOS.prefLabel,
    "parent": SKOS.broader,
    "narrower": SKOS.narrower,
    _INDEX_TERMS: KOS.indexTerm,
    "deprecated": OWL.deprecated,
    "segmented": KOS.segmentedNumber,
    "optional": KOS.optional,
    **{relation: SKOS[relation] for relation in RELATIONS},
}
_PLAIN_NOTES = {SKOS[name]: kind for name, kind in notes.PLAIN_KINDS.items()}
_XKOS_NOTES = {
    XKOS.inclusionNote: NoteKind.INCLUDING,
    XKOS.coreContentNote: NoteKind.INCLUDING,
    XKOS.additionalContentNote: NoteKind.INCLUDING,
    XKOS.exclusionNote: NoteKind.CLASS_ELSEWHERE,
    XKOS.caseLaw: NoteKind.GENERAL,
}
_TAKES_TEXT = {
    **dict.fromkeys((SKOS.notation, SKOS.prefLabel, SKOS.altLabel, SKOS.hiddenLabel), True),
    **dict.fromkeys((SKOS.broader, SKOS.narrower, SKOS.related), False),
}
#: Where a note or term that is a resource has its text, the likeliest first.
_TEXT_PROPERTIES = (
    *(RDF.value, XKOS.plainText, SKOSXL.literalForm, RDFS.label, RDFS.comment),
    *(DCT.description, DC.description, NamedNode("http://eurovoc.europa.eu/schema#noteLiteral")),
    *(NamedNode(f"{scheme}://schema.org/text") for scheme in ("http", "https")),
    *(SKOS.note, SKOS.definition, SKOS.prefLabel),
)
#: The type of the NDC's optional numbers.
_VARIANT = NamedNode("http://jla.or.jp/vocab/ndcvocab#Variant")
_MARKUP = (RDF.HTML, RDF.XMLLiteral)
#: Some publishers put HTML into text that they do not mark as such.
_BLOCK_OF_HTML = re.compile(r"\s*<(?:p|div|ul|ol|html)\b[^<>]*>.*>\s*", re.IGNORECASE | re.DOTALL)
_LIST_TAG = re.compile(r"(</?(?:ul|ol|li)\b[^<>]*>)", re.IGNORECASE)
#: These describe the record, not the class.
_HOUSEKEEPING = re.compile(
    r"(?:dct?|owl):(?:created|modified|issued|date|identifier|creator|contributor|publisher"
    r"|license|rights|language|source|deprecated|versionInfo)|kos:.*|skosxl:.*"
    r"|skos:(?:(?:pref|alt|hidden)Label|notation|broader|narrower|related|\w+Match|inScheme)"
)


def parse_properties(given: Mapping[str, str]) -> dict[NamedNode, str]:
    """Return the role of each IRI that the user named. "|" parts several IRIs of one role."""
    known = (_CLASS, *_SKOS_OF_ROLE, *NOTE_ROLES)
    roles = {}
    for name, iris in given.items():
        synonym = ROLES.find(name)
        role = name if name in known else synonym[1] if synonym else ""
        if role not in known:
            raise KosError(f"A property cannot be {name!r}. Choose from: {', '.join(known)}")
        for iri in iris.split("|"):
            roles[_parse_iri(iri.strip().removeprefix("<").removesuffix(">"))] = role
    return roles


def _parse_iri(text: str) -> NamedNode:
    prefix, _, name = text.partition(":")
    namespace = {**PREFIXES, "xkos": XKOS.iri}.get(prefix)
    try:
        return NamedNode(namespace + name if namespace else text)
    except ValueError:
        raise KosError(
            f"{text!r} is no IRI. Give it in full, such as http://example.org/code"
        ) from None


def apply_roles(graph: MemoryGraph, roles: Mapping[NamedNode, str]) -> list[Statement]:
    """Say in SKOS what the named types and properties say, notes aside. Return what is new."""
    _check_used(graph, roles)
    types = {iri for iri, role in roles.items() if role == _CLASS}
    added: list[Statement] = []
    for node, about in graph.subjects.items() if roles else ():
        if not types.isdisjoint(about.get(RDF.type, ())):
            added.append((node, RDF.type, SKOS.Concept))
        elif types and SKOS.Concept not in about.get(RDF.type, ()):
            continue
        for link in [link for link in roles if link in about]:
            for value in about[link]:
                added += _in_skos(graph, node, roles[link], value)
    return [statement for statement in added if graph.add(*statement)]


def _check_used(graph: MemoryGraph, roles: Mapping[NamedNode, str]) -> None:
    for iri, role in roles.items():
        if role == _CLASS and not graph.instances(iri):
            raise KosError(f"Nothing in the files has the type {iri.value}. {describe(graph)}")
        if role == "notation" and iri in _list_datatypes(graph):
            continue
        if role != _CLASS and not any(iri in about for about in graph.subjects.values()):
            raise KosError(f"The files never use the property {iri.value}. {describe(graph)}")


def _list_datatypes(graph: MemoryGraph) -> set[NamedNode]:
    return {n.datatype for node in graph.subjects for n in graph.literals(node, SKOS.notation)}


def _in_skos(graph: MemoryGraph, node: Node, role: str, value: Term) -> list[Statement]:
    if role == "see_also" and _is_link(graph, value):
        return [(node, SKOS.related, value)]
    if role not in _SKOS_OF_ROLE:
        return []
    if role == "optional":
        is_false = value.value.lower() in ("false", "0")
        return [] if is_false else [(node, KOS.optional, Literal(True))]
    if role == "notation":  # Never a number: a store would make 4 of 004.
        return [(node, SKOS.notation, Literal(text.value)) for text in _texts(graph, value)]
    if role in ("caption", _INDEX_TERMS):
        return [(node, _SKOS_OF_ROLE[role], text) for text in _texts(graph, value)]
    return [(node, _SKOS_OF_ROLE[role], value)]


def _is_link(graph: MemoryGraph, value: Term) -> bool:
    """Tell whether a value leads to another class, and not to a note's text."""
    if isinstance(value, Literal):
        return False
    return not any(graph.values(value, link) for link in (RDF.value, XKOS.plainText))


def _texts(graph: MemoryGraph, value: Term) -> list[Literal]:
    """Return the value itself, or the text of the resource that it is."""
    if isinstance(value, Literal):
        return [value]
    return next(filter(None, (graph.literals(value, link) for link in _TEXT_PROPERTIES)), [])


def describe(graph: MemoryGraph) -> str:
    """Return sentences that name the commonest types and properties of a graph."""
    types: Counter[str] = Counter()
    links: Counter[str] = Counter()
    for about in graph.subjects.values():
        types.update(kind.value for kind in about.get(RDF.type, ()))
        links.update(link.value for link in about if link != RDF.type)
    sentences = []
    for name, counts in (("types", types), ("properties", links)):
        if counts:
            listed = ", ".join(f"{iri} ({count:,})" for iri, count in counts.most_common(8))
            sentences.append(f"The {name} there are {listed}")
    return ". ".join(sentences)


def read_other_properties(
    graph: MemoryGraph,
    home: NamedNode,
    roles: Mapping[NamedNode, str],
    languages: Languages,
    report: Report,
) -> None:
    """Make notes and index terms of what classes hold outside plain SKOS, and warn of the rest."""
    kinds = _note_properties(graph, languages)
    kinds |= {link: NOTE_ROLES[role] for link, role in roles.items() if role in NOTE_ROLES}
    ignored = dict.fromkeys(find_skos_properties(graph), True)
    for concept in graph.instances(SKOS.Concept):
        about = graph.subjects[concept]
        if _VARIANT in about[RDF.type]:
            graph.add(concept, KOS.optional, Literal(True))
        for link in list(about):
            if link in kinds:
                _add_notes(graph, home, concept, link, kinds[link], report)
                continue
            if link in _TAKES_TEXT:
                _warn_of_odd_values(graph, concept, link, report)
            if link not in ignored:
                named = link in roles or link == RDF.type
                ignored[link] = named or bool(_HOUSEKEEPING.fullmatch(abbreviate(link.value)))
            if not ignored[link]:
                _add_terms_or_warn(graph, concept, link, report)
    for kind in (SKOS.ConceptScheme, SKOS.Collection, SKOS.OrderedCollection):
        for group in graph.instances(kind):
            for link in kinds.keys() & graph.subjects[group].keys():
                plain = link if link in _PLAIN_NOTES else SKOS.note
                for value in list(graph.values(group, link)):
                    graph.extend((group, plain, text) for text in _texts(graph, value))


def _warn_of_odd_values(graph: MemoryGraph, concept: Node, link: NamedNode, report: Report) -> None:
    """Warn of text where SKOS has a link, and of a link where it has text."""
    for value in graph.values(concept, link):
        if isinstance(value, Literal) != _TAKES_TEXT[link]:
            wanted = "text" if _TAKES_TEXT[link] else "a URI"
            message = f"A value of {abbreviate(link.value)} is not {wanted}, and is not used"
            report.warn(message, value.value[:100])


def _note_properties(graph: MemoryGraph, languages: Languages) -> dict[NamedNode, NoteKind]:
    """Return the kind of each property of SKOS or XKOS notes, and of their subproperties."""
    kinds = _PLAIN_NOTES | _XKOS_NOTES
    below = find_narrower_terms(
        graph, dict.fromkeys(kinds, ()), RDFS.subPropertyOf, OWL.equivalentProperty
    )
    for link, above in below.items():
        named = languages.kind_of_heading(_local_name(link))
        kinds[link] = kinds[above] if named in (None, NoteKind.GENERAL) else named
    return kinds


def _local_name(link: NamedNode) -> str:
    return re.split("[#/:]", link.value)[-1]


def _add_notes(
    graph: MemoryGraph,
    home: NamedNode,
    concept: Node,
    link: NamedNode,
    kind: NoteKind,
    report: Report,
) -> None:
    values: Iterable[Term] = graph.values(concept, link)
    if link in _PLAIN_NOTES and kind == _PLAIN_NOTES[link]:
        values = [value for value in values if not isinstance(value, Literal)]
    for value in values:
        if kind == NoteKind.SEE_ALSO and _is_link(graph, value):
            continue
        texts = _texts(graph, value)
        if not texts and isinstance(value, NamedNode) and value not in graph.subjects:
            texts = [Literal(value.value)]  # The note is a document elsewhere.
        elif not texts:
            report.warn("A note has no text under a known property, and is not shown", value.value)
        for text in texts:
            is_html = text.datatype in _MARKUP or _BLOCK_OF_HTML.fullmatch(text.value)
            words = _without_markup(text.value) if is_html else text.value
            stored = graph.nodes(concept, KOS.note)
            note = Note(kind, words, text.language or "")
            shown = literal(words, note.lang)
            if words.strip() and not any(shown in graph.values(n, RDF.value) for n in stored):
                node = mint_part_uri(home, concept, "note", len(stored) + 1)
                graph.extend(notes.describe_note(concept, node, len(stored) + 1, note))


def _without_markup(text: str) -> str:
    """Return a note in HTML as lines of text, with a bullet before each item of a list."""
    pieces, depth = [], 0
    for piece in _LIST_TAG.split(" ".join(text.split())):
        tag = piece[:3].lower() if _LIST_TAG.fullmatch(piece) else ""
        depth += (tag in ("<ul", "<ol")) - (tag in ("</u", "</o"))
        if tag == "<li":
            piece = "\n• " if depth > 1 else "\n- "
        pieces.append(piece)
    text = re.sub(r"(?i)<br\b[^<>]*>|</(?:p|div|ul|ol)>", "\n", "".join(pieces))
    lines = html.unescape(re.sub(r"<[^<>]*>", "", text)).splitlines()
    return clean_lines("\n".join(line.strip() for line in lines if line.strip()))


def _add_terms_or_warn(graph: MemoryGraph, concept: Node, link: NamedNode, report: Report) -> None:
    """A SKOS-XL label under a property of the scheme's own is an index term."""
    for value in graph.values(concept, link):
        if isinstance(value, Literal):
            texts = [value] if value.language or value.datatype in (XSD.string, *_MARKUP) else []
        else:
            texts = graph.literals(value, SKOSXL.literalForm)
            # Such as the whole path of a caption, which no reader looks up.
            if "label" not in _local_name(link).lower():
                graph.extend((concept, KOS.indexTerm, text) for text in texts)
                texts = graph.literals(value, RDF.value)
        for text in texts:
            if text not in graph.values(concept, SKOS.prefLabel):
                report.warn(
                    f"The text of {link.value} is stored, but not shown or searched. To use it, "
                    f"add --property general={link.value} or another role"
                )
