"""Derives a view from its recipe, and stores it as a scheme like any other."""

from collections.abc import Sequence

from pyoxigraph import NamedNode

from kos import formats
from kos.errors import KosError
from kos.formats.prose.language import Languages
from kos.formats.scheme_records import ClassRecord, ReadOptions
from kos.formats.source import Source
from kos.progress import Report
from kos.schemes.load.store_scheme import save
from kos.schemes.load.to_rdf import RecordWriter
from kos.schemes.memory_graph import literal
from kos.schemes.scheme import Scheme, record_languages
from kos.store.draft import Draft
from kos.store.uris import check_id
from kos.views.amendments.apply import suspend
from kos.views.amendments.entry_names import rename_entries
from kos.views.amendments.model import Amendment
from kos.views.amendments.save import patch
from kos.views.frame import Frame
from kos.views.recipe import Recipe
from kos.views.rules.rulebook import Rulebook
from kos.views.rules.runner import Derivation
from kos.views.translation import Translation
from kos.views.view import View, is_view, store_recipe
from kos.vocab import DCT, PROV, SKOS


def read_mappings(
    full: Scheme, id: str, sources: Sequence[Source], report: Report
) -> tuple[ClassRecord, ...]:
    """Read files of headings and terms that were mapped to the numbers of the view `id`."""
    view = full.state.addresses.mint("scheme", check_id(id))
    options = ReadOptions(f"{view.value}/", full.default_language, full.system.name)
    files = [formats.read_scheme(source, options, report) for source in sources]
    return tuple(record for file in files for record in (*file.classes, *file.supplements))


def abridge(
    draft: Draft,
    id: str,
    recipe: Recipe,
    amendments: Sequence[Amendment],
    rulebook: Rulebook,
    report: Report,
) -> View:
    """Derive the view `id` by its recipe, apply its amendments, and store it in the draft.

    Amendments that keep or drop a class change the frame before the rules run. The others are
    applied to the entries that the rules make.
    """
    full, node = Scheme(draft, recipe.source), draft.addresses.mint("scheme", check_id(id))
    if id in (recipe.translation, *(dataset.id for dataset in full.list_sources())):
        raise KosError(f"The view needs an ID of its own, or it would replace {id}")
    rules, translation = rulebook.in_force(recipe.without_rules), Translation.of(full, recipe)
    frame = Frame.of(full, recipe)
    if amendments and is_view(draft, id):
        amendments = rename_entries(amendments, View(draft, id), full)
    suspended = []
    for amendment in amendments:
        if amendment.action.changes_frame and not frame.amend(full, amendment):
            suspended.append(amendment)

    derivation = Derivation(full, frame, node, rules, translation, recipe)
    graph = derivation.run(report)
    _warn_of_unknown_languages(full, derivation.languages, report)
    if not graph.instances(SKOS.Concept):
        cause = ", or no rule makes classes" if frame.retained else ""
        raise KosError(f"The frame retains no class of {full.id}{cause}")
    if recipe.mappings:
        RecordWriter(graph, node, full.system, report).add_supplements(recipe.mappings)
    kind = "mixed" if translation else "local edition" if recipe.all_classes else "abridged"
    title = recipe.title or f"{full.title} ({kind})"
    graph.add(node, DCT.title, literal(title, ""))
    graph.add(node, PROV.wasDerivedFrom, NamedNode(full.uri))
    for amendment in suspended:
        suspend(graph, node.value, amendment)
    others = " ".join(recipe.other_schemes)
    view = save(
        draft,
        id,
        graph,
        full.system,
        report,
        lang=translation.language if translation else full.default_language,
        derived_from=full.dataset.graph,
        facts=record_languages(derivation.languages) | ({"alsoUses": others} if others else {}),
    )

    report.stage("Applying amendments")
    patch(draft, view, amendments, {amendment.entry for amendment in amendments}, {})
    store_recipe(draft, view, recipe, rulebook)
    return View(draft, id)


def _warn_of_unknown_languages(full: Scheme, languages: Languages, report: Report) -> None:
    for tag in full.languages or [languages.untagged]:
        if not languages.of(tag).is_known:
            report.warn(
                "No cue words, such as “see also”, are known for a language, so its new notes "
                "have only topics and arrows. Give some with --words",
                tag,
            )
