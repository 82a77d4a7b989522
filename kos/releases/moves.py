"""Finds, from stored mappings, where the classes of the last release have gone in a draft."""

from collections.abc import Iterator

from kos.mappings.between import list_sets_between
from kos.mappings.class_targets import map_classes
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme


def find_moves(last: Scheme, view: Scheme) -> dict[str, list[Heading]]:
    """Return the classes of the draft to which mappings send a class of the release, by its URI.

    The mappings may lead from the release or its full edition, to the draft or its full edition.
    """
    moves = {}
    for old, new in _list_mapped_editions(last, view):
        targets = map_classes(old, new)
        classes = last.originals() if old is not last else {uri: uri for uri in targets}
        for uri, original in classes.items():
            if original not in targets:
                continue
            found = new.by_uris(targets[original])
            if new is not view:
                found = view.by_uris(h.uri for one in found for h in view.standing_for(one.uri))
            moves[uri] = found
    return moves


def lacks_mappings(last: Scheme, view: Scheme) -> bool:
    """Return whether a draft and the release have different full editions, which are not mapped."""
    has_other_source = last.dataset.derived_from != view.dataset.derived_from
    return has_other_source and not any(_list_mapped_editions(last, view))


def _list_mapped_editions(last: Scheme, view: Scheme) -> Iterator[tuple[Scheme, Scheme]]:
    """Yield the old and the new edition of each pair that has mappings, the most direct last."""
    for old in filter(None, (last.source, last)):
        for new in filter(None, (view.source, view)):
            if old.id != new.id and list_sets_between(old, new):
                yield old, new
