"""Loading a scheme from its files."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pyoxigraph import Literal, NamedNode

from kos import formats
from kos.errors import InputError, KosError
from kos.formats.prose.cue_words import OwnWords, as_toml
from kos.formats.prose.language import Languages
from kos.formats.scheme_records import ReadOptions, SchemeFile
from kos.formats.source import Source
from kos.notation import NAMES, get_system, recognise
from kos.notation.system import NotationSystem
from kos.progress import Report
from kos.schemes.load import concepts, note_prose, placement, subproperties, vocabularies
from kos.schemes.load.hierarchy import choose_notation
from kos.schemes.load.store_scheme import save
from kos.schemes.load.to_rdf import RecordWriter
from kos.schemes.memory_graph import MemoryGraph, literal
from kos.schemes.scheme import Scheme, list_schemes, record_languages
from kos.store.draft import Draft
from kos.store.uris import check_id
from kos.vocab import DCT, KOS, SKOS, Statement

#: A scheme of this many classes is seldom meant to be a flat list.
_LARGE = 50


def check_language(lang: str | None) -> str | None:
    """Return a language tag in its normal form. Raises `KosError` if it is not a valid tag."""
    try:
        return Literal("", language=lang).language if lang else None
    except ValueError:
        raise KosError(f"{lang!r} is not a language tag, such as en or pt-BR") from None


def load(
    draft: Draft,
    id: str,
    sources: Sequence[Source],
    report: Report,
    *,
    notation: str | None = None,
    lang: str | None = None,
    title: str | None = None,
    columns: Mapping[str, str] | None = None,
    properties: Mapping[str, str] | None = None,
    words: OwnWords | None = None,
    hierarchy: str | None = None,
) -> Scheme:
    """Read all the files as one scheme and store it, replacing any other with that ID.

    `notation` names the notation system, and `lang` the language of untagged text. `columns` and
    `properties` give roles to a table's columns and to RDF properties. `words` are further cue
    words for reading the notes. `hierarchy` says whether numbers place the classes with no parent.
    """
    scheme_uri = draft.addresses.mint("scheme", check_id(id))
    declared = get_system(notation) if notation else None
    lang, by_number = check_language(lang), placement.parse_hierarchy(hierarchy)
    roles = vocabularies.parse_properties(properties or {})
    languages = Languages(as_toml(words or {}))
    options = ReadOptions(
        f"{scheme_uri.value}/", lang, notation, dict(columns or {}), languages.own_text
    )
    files = [formats.read_scheme(source, options, report) for source in sources]

    graph = MemoryGraph(statement for file in files for statement in file.statements)
    graph = concepts.name_blank_nodes(graph, scheme_uri)
    implied = _find_classes(graph, roles, report)
    from_rdf = bool(graph.instances(SKOS.Concept))
    records = [record for file in files for record in file.classes]
    supplements = [record for file in files for record in file.supplements]
    if not from_rdf and not records:
        names = ", ".join(source.name for source in sources)
        raise InputError(names, f"it holds no class{_give_advice(graph, bool(supplements))}")
    if from_rdf:
        vocabularies.read_other_properties(graph, scheme_uri, roles, languages, report)
        concepts.label_mappings(graph, scheme_uri)
        concepts.warn_of_strays(graph, report)
        datatypes = [iri for iri, role in roles.items() if role == "notation"]
        concepts.choose_notations(graph, datatypes, declared, report)

    system = declared or _recognise_system(files, graph)
    orphans = placement.find_orphans(graph, by_number)
    unplaced = []
    if records or supplements:
        namespace = next((file.namespace for file in files if file.namespace), None)
        writer = RecordWriter(graph, scheme_uri, system, report, namespace)
        unplaced = writer.add_classes(records)
        writer.add_supplements(supplements)
    if orphans or unplaced:
        places = placement.Placement(graph, system, by_number, report)
        implied += places.place(orphans, unplaced)
    titles = {lang or "": title} if title else _collect_titles(files)
    for tag, text in titles.items():
        graph.add(scheme_uri, DCT.title, literal(text, tag))
    editions = {file.edition for file in files if file.edition}
    if len(editions) == 1:
        graph.add(scheme_uri, KOS.edition, Literal(editions.pop()))

    if lang:
        languages = replace(languages, untagged=lang.partition("-")[0])
    else:
        languages = note_prose.decide_untagged_language(graph, languages, report)
    note_prose.read_notes(
        graph, scheme_uri, note_prose.collect_numbers(graph, system), languages, report
    )

    inferred, facts = implied if from_rdf else None, record_languages(languages)
    scheme = save(draft, id, graph, system, report, lang=lang, inferred=inferred, facts=facts)
    _warn_if_flat(scheme, report)
    _warn_of_shared_uris(draft, scheme, report)
    return scheme


def _find_classes(
    graph: MemoryGraph, roles: Mapping[NamedNode, str], report: Report
) -> list[Statement]:
    """Say in SKOS which resources are classes and how they are linked. Return what was added."""
    added = vocabularies.apply_roles(graph, roles)
    added += subproperties.add_plain_skos(graph)
    added += concepts.type_concepts(graph)
    if "class" not in roles.values():
        concepts.set_aside_foreign(graph, report)
    added += placement.link_through_arrays(graph)
    return [(s, p, o) for s, p, o in added if o in graph.values(s, p)]


def _collect_titles(files: Sequence[SchemeFile]) -> dict[str, str]:
    """Return the scheme's title in each language, from the first file that gives one."""
    titles: dict[str, str] = {}
    for file in reversed(files):
        titles |= file.titles
    return titles


def _give_advice(graph: MemoryGraph, has_supplements: bool) -> str:
    """Return what to do about files that gave no class."""
    if has_supplements:
        return ". Give index terms and mappings with their schedule"
    if not graph.subjects:
        return ""
    return (
        f". {vocabularies.describe(graph)}. Name the type of the classes with --property "
        "class=IRI, and their properties with the roles notation, caption and parent"
    )


def _warn_if_flat(scheme: Scheme, report: Report) -> None:
    if scheme.size >= _LARGE and scheme.top_count > 0.9 * scheme.size:
        report.warn(
            f"The scheme is flat: {scheme.top_count:,} of its {scheme.size:,} classes have no "
            "parent. If it has a hierarchy, name it with --column parent=HEADER, --column "
            "level=HEADER or --property parent=IRI, or its notation system with --notation"
        )


def _recognise_system(files: Sequence[SchemeFile], graph: MemoryGraph) -> NotationSystem:
    """Return the notation system that the files name, or else the one that their numbers show."""
    named = [file.system for file in files]
    named += [graph.text(s, KOS.notationSystem) for s in graph.instances(SKOS.ConceptScheme)]
    for name in named:
        if name in NAMES:
            return get_system(name)
    notations = [choose_notation(graph, concept) for concept in graph.instances(SKOS.Concept)]
    notations += [record.notation for file in files for record in file.classes]
    # The form of its spans can tell a system from another with similar numbers.
    notations += [choose_notation(graph, span) for span in graph.instances(SKOS.Collection)]
    return recognise([notation for notation in notations if notation])


def _warn_of_shared_uris(draft: Draft, scheme: Scheme, report: Report) -> None:
    others = [other for other in list_schemes(draft) if other.id != scheme.id]
    uris = [heading.uri for heading in scheme.classes()] if others else []
    for other in others:
        if shared := len(other.by_uris(uris)):
            report.warn(
                f"{shared:,} classes have the same URI in the scheme {other.id}, so a query over "
                "all graphs sees their shared triples twice"
            )
