"""Deriving an abridged edition and storing it as a scheme like any other."""

from collections.abc import Sequence

from pyoxigraph import NamedNode

from kos import formats
from kos.errors import KosError
from kos.formats.schedule import ReadOptions
from kos.formats.source import Source
from kos.report import Report
from kos.schemes.description import literal
from kos.schemes.minting import Minter
from kos.schemes.saving import save
from kos.schemes.scheme import Scheme
from kos.store.addresses import checked_id
from kos.store.draft import Draft
from kos.views.frame import Frame
from kos.views.rules import derive, standard_rules
from kos.vocab import DCT, PROV, SKOS


def abridge(
    draft: Draft,
    full: Scheme,
    id: str,
    frame: Frame,
    report: Report,
    *,
    title: str | None = None,
    mappings: Sequence[Source] = (),
) -> Scheme:
    """`mappings` are files of headings that were mapped to the abridged numbers."""
    if id == full.id:
        raise KosError(f"The view needs an ID of its own, or it would replace {id}")
    view = draft.addresses.mint("scheme", checked_id(id))
    options = ReadOptions(f"{view.value}/", full.default_language, full.system.name)
    files = [formats.read_scheme(source, options, report) for source in mappings]
    graph = derive(draft, full, frame, view, standard_rules(), report)
    if not graph.instances(SKOS.Concept):
        raise KosError(f"The frame retains no class of {full.id}")
    if files:
        records = (record for file in files for record in (*file.classes, *file.supplements))
        Minter(graph, view, full.system, report).add_supplements(records)
    graph.add(view, DCT.title, literal(title or f"{full.title} (abridged)", ""))
    graph.add(view, PROV.wasDerivedFrom, NamedNode(full.uri))
    return save(
        draft,
        id,
        graph,
        full.system,
        report,
        lang=full.default_language,
        derived_from=full.dataset.graph,
    )
