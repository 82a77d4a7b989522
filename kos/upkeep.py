"""The upkeep that ends every write: relink classmarks and mappings, extend shelves, build indexes.

It needs packages that lie above the store, so a `Folder` is given it by `maintain`. They are
imported only when there is work for them, so that small writes stay quick.
"""

from kos.classmarks import assigned, links
from kos.classmarks.assigned import CATALOGUE
from kos.progress import Report
from kos.schemes.scheme import KIND as SCHEME
from kos.store.draft import Draft
from kos.store.folder import Folder


def maintain(folder: Folder) -> Folder:
    """Have every write to `folder` end with the upkeep, and return the folder."""
    folder.upkeep = run_upkeep
    return folder


def run_upkeep(draft: Draft, report: Report) -> None:
    """Bring up to date all that depends on the graphs that a draft has written."""
    loaded = _list_written_catalogues(draft)
    _relink_classmarks(draft, report)
    _relink_mappings(draft, report)
    _extend_shelves(draft, loaded, report)
    _build_indexes(draft, report)


def _list_written_catalogues(draft: Draft) -> list[str]:
    return [id for id in draft.list_written(CATALOGUE) if draft.find(CATALOGUE, id)]


def _relink_classmarks(draft: Draft, report: Report) -> None:
    """Read classmarks as the schemes now say, and link them to the classes of those written."""
    written = draft.list_written(SCHEME)
    if not written:
        return
    report.stage("Linking classmarks")
    were_read_again = assigned.read_again(draft)
    if draft.datasets(CATALOGUE):
        from kos.classmarks.graph import renew_dewey_parts

        were_read_again |= renew_dewey_parts(draft)
    for id in written:
        if were_read_again or not _is_only_amended(draft, id):
            links.refresh(draft, id, anew=were_read_again)


def _is_only_amended(draft: Draft, id: str) -> bool:
    """Return whether a view's last change was to its wording, which no link depends on."""
    view = draft.find(SCHEME, id)
    # A view that was derived in this write is patched too, if it has amendments.
    if not view or not view.derived_from or id in draft.list_written("recipe"):
        return False
    from kos.views.review import PATCHED_FROM

    return PATCHED_FROM in view.facts


def _relink_mappings(draft: Draft, report: Report) -> None:
    """Point mappings at the present classes of the schemes that were written."""
    if draft.datasets("mappings"):
        from kos.mappings.load import relink_mappings

        relink_mappings(draft, report)


def _extend_shelves(draft: Draft, catalogues: list[str], report: Report) -> None:
    """Give shelf marks to the new documents of these catalogues."""
    if catalogues and draft.datasets("shelf"):
        from kos.catalogue.catalogue import Catalogue
        from kos.shelving.assign_marks import mark_new_documents

        for id in catalogues:
            mark_new_documents(draft, Catalogue(draft, id), report)


def _build_indexes(draft: Draft, report: Report) -> None:
    """Build the indexes that the catalogues lack, so that no reader waits for them.

    Some depend on a scheme too, such as that of the parts of Dewey numbers.
    """
    schemes = [id for id in draft.list_written(SCHEME) if not _is_only_amended(draft, id)]
    if draft.datasets(CATALOGUE) and (schemes or _list_written_catalogues(draft)):
        from kos.readiness import list_catalogue_indexes

        report.stage("Indexing the catalogues")
        for index in list_catalogue_indexes(draft):
            index.ensure_built()
