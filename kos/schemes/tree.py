"""The part of a scheme's tree that a page shows, with long lists of children cut into pages."""

from collections.abc import Sequence
from dataclasses import dataclass

from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme


@dataclass(frozen=True)
class Branch:
    """One page of the children of a class."""

    #: The parent, or None if the children are the top classes.
    parent: Heading | None
    #: The children that are shown. They begin at `offset` among `total` in all.
    children: list[Heading]
    offset: int
    total: int

    @property
    def end(self) -> int:
        """The offset of the first child after this page."""
        return self.offset + len(self.children)


def read_branch(scheme: Scheme, parent: Heading | None, offset: int, limit: int) -> Branch:
    """Return a page of the children of `parent`, or of the top classes if it is None."""
    total = parent.children if parent else scheme.top_count
    return Branch(parent, scheme.children(parent, offset, limit) if total else [], offset, total)


def open_branches(scheme: Scheme, path: Sequence[Heading], size: int) -> list[Branch]:
    """Return the branches that show a path of classes from the top, and the last one's children."""
    branches = []
    for parent, child in zip([None, *path], [*path, None], strict=True):
        offset = 0
        if child and (parent is None or parent.children > size):
            offset = scheme.place(child, parent) // size * size
        branches.append(read_branch(scheme, parent, offset, size))
    return branches


def shorten_caption(parent: Heading | None, heading: Heading) -> str:
    """Return the caption to print beside a class's number, under that of its parent.

    Some files repeat the parent's caption at the start of each child's, and that is left off.
    """
    if heading.notation and not heading.captions:
        return ""
    return heading.caption.removeprefix(f"{parent.caption}--") if parent else heading.caption


def find_neighbours(scheme: Scheme, heading: Heading) -> tuple[Heading | None, Heading | None]:
    """Return the classes before and after a class in filing order, with None at either end."""
    before, after = heading.id - 1, heading.id + 1
    found = scheme.by_ids([before, after])
    return found.get(before), found.get(after)
