"""Loads a catalogue from its files, adds to one, and removes one."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from kos.catalogue.load.account import LoadAccount
from kos.catalogue.load.loader import LoadOptions, RecordLoader
from kos.catalogue.load.update import update_catalogue
from kos.catalogue.rdf import SUBJECTS
from kos.classmarks import links
from kos.classmarks.assigned import CATALOGUE
from kos.formats.source import Source
from kos.progress import Report
from kos.store.draft import Draft
from kos.store.uris import check_id
from kos.vocab import KOS

#: The kind of graph that says up to when a catalogue was harvested.
HARVEST = "harvest"


def load(
    draft: Draft,
    id: str,
    sources: Sequence[Source],
    report: Report,
    *,
    append: bool = False,
    **options: Any,
) -> LoadAccount:
    """Read files as one catalogue, which replaces any other with that ID. Return the account.

    With `append`, the documents are added to the catalogue's, and replace those with the same ids.
    So do those of a later file. The `options` are those of `LoadOptions`.
    """
    with update_catalogue(draft, check_id(id), append, report) as update:
        loader = RecordLoader(update, LoadOptions(**options), report)
        for source in sources:
            loader.read(source)
        account = loader.make_account()
        if sources and not (append or account.added or account.replaced):
            raise sources[-1].error(
                "it holds only deletions, and so would leave the catalogue empty. "
                "To apply them, add --append"
            )
    if not append and (harvests := draft.find(HARVEST, id)):
        draft.drop(harvests)
    return account


def remove(draft: Draft, id: str, report: Report) -> None:
    """Remove a catalogue, with the classmarks and subject headings that only it used."""
    catalogue = draft.dataset(CATALOGUE, id)
    is_last = len(draft.datasets(CATALOGUE)) == 1
    if is_last and not list(islice(draft.store.quads_for_pattern(None, KOS.kept, None), 1)):
        shared = (draft.find(*SUBJECTS), draft.find(*links.CLASSMARKS))
        draft.drop(catalogue, *filter(None, shared), *draft.datasets(links.KIND))
        return
    with update_catalogue(draft, id, False, report):
        pass  # No document is put again, so all go.
    draft.drop(draft.dataset(CATALOGUE, id))
