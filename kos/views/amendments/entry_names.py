"""Carries amendments over to another full edition, whose classes may have other URIs and numbers.

An amendment names its entry by the end of the class's URI, which one file may spell "2540" and the
next "25.40".
"""

from collections.abc import Sequence
from dataclasses import replace

from kos.mappings.between import list_sets_between
from kos.mappings.class_targets import map_classes
from kos.schemes.scheme import Scheme
from kos.store.uris import slug, unslug
from kos.views.amendments.model import Action, Amendment


def rename_entries(amendments: Sequence[Amendment], view: Scheme, full: Scheme) -> list[Amendment]:
    """Return a view's amendments with the entry names that their classes have in `full`.

    An amendment follows a class that stored mappings move whole to another number. Its precondition
    is checked there as anywhere. A local class stays under the number that its own number extends.
    """
    source = view.source
    is_same_source = view.dataset.derived_from == full.dataset.graph
    is_mapped = source and not is_same_source and list_sets_between(source, full)
    targets = map_classes(source, full) if source and is_mapped else {}
    local = {amendment.entry for amendment in amendments if amendment.action == Action.ADD_CLASS}

    def find_by_number(name: str) -> str:
        if not name or name in local or (is_same_source and full.by_slug(name)):
            return name
        old = view.by_slug(name) or (source and source.by_slug(name))
        number = old.notation if old else unslug(name)
        if not number:
            return name
        found = [heading.slug for heading in full.by_notation(number)]
        return name if name in found else next(iter(found), slug(number) if old else name)

    def find_by_subject(name: str) -> str:
        old = source.by_slug(name) if source else None
        moved = full.by_uris(targets.get(old.uri, ())) if old else []
        return moved[0].slug if len(moved) == 1 else find_by_number(name)

    return [
        replace(made, entry=find_by_subject(made.entry), under=find_by_number(made.under))
        for made in amendments
    ]
