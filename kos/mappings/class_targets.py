"""Follows each class of an edition into the next, at every level of the hierarchy."""

from collections import defaultdict

from kos.mappings.between import find_mappings
from kos.schemes.scheme import Scheme


def map_classes(old: Scheme, new: Scheme) -> dict[str, set[str]]:
    """Return the URIs of the new classes that each old class is mapped to, by its URI.

    Many tables have only the lowest level. A class whose children are all mapped goes to the
    parents of their targets.
    """
    targets: dict[str, set[str]] = defaultdict(set)
    for mapping in find_mappings(old, new):
        target = new.by_uri(mapping.target.uri) or new.nearest(mapping.target.notation)
        if target and mapping.source.uri:
            targets[mapping.source.uri].add(target.uri)
    parents = (heading for heading in old.classes() if heading.children)
    for heading in sorted(parents, key=lambda heading: -heading.depth):
        children = old.children(heading)
        if heading.uri not in targets and all(child.uri in targets for child in children):
            for target in new.by_uris(uri for child in children for uri in targets[child.uri]):
                targets[heading.uri].update(h.uri for h in new.parents(target) or [target])
    return dict(targets)
