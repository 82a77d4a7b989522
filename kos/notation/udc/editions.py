"""Warnings about notation that an edition of the UDC did not have yet, or no longer had."""

from collections.abc import Iterator

from kos.notation.udc.normal_form import write
from kos.notation.udc.tree import (
    Kind,
    Node,
    UdcNumber,
    is_in_medicine,
    list_children,
    strip_auxiliaries,
    walk,
)

_INTRODUCED = {
    Kind.PROPERTY: (1999, "the common auxiliaries of properties, -02"),
    Kind.PROCESS: (2003, "the common auxiliaries of relations and processes, -04"),
}
#: The first year in which each kind of notation is known to be gone, and its name.
_WITHDRAWN = {
    Kind.VIEWPOINT: (2003, "the auxiliaries of point of view, .00"),
    Kind.NATIONALITY: (2011, "nationality written as (=1.4) rather than (=1:4)"),
}
_CLASS_4_EMPTIED = 1964


def find_anachronisms(tree: Node, edition: int) -> Iterator[str]:
    """Yield a warning for each part of a number that the edition of that year lacked."""
    special = {
        id(child) for node in walk(tree) if is_in_medicine(node) for child in list_children(node)
    }
    for node in walk(tree):
        part = f": {write(strip_auxiliaries(node))}" if isinstance(node, UdcNumber) else ""
        if node.kind in _INTRODUCED and id(node) not in special:
            year, what = _INTRODUCED[node.kind]
            if edition < year:
                yield f"The {edition} edition did not yet have {what}{part}"
        elif node.kind in _WITHDRAWN:
            year, what = _WITHDRAWN[node.kind]
            if edition >= year:
                yield f"The {edition} edition no longer had {what}{part}"
        elif node.kind is Kind.MAIN and part.startswith(": 4") and edition >= _CLASS_4_EMPTIED:
            yield f"The {edition} edition no longer had class 4{part}"
