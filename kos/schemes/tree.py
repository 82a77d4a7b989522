"""The part of a scheme's tree that is in view: each family of siblings a page at a time."""

from collections.abc import Sequence
from dataclasses import dataclass

from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme


@dataclass(frozen=True)
class Branch:
    #: None for the top classes.
    parent: Heading | None
    #: Of its `total` children, those from `offset` on that are in view.
    children: list[Heading]
    offset: int
    total: int

    @property
    def end(self) -> int:
        return self.offset + len(self.children)


def read_branch(scheme: Scheme, parent: Heading | None, offset: int, limit: int) -> Branch:
    total = parent.children if parent else scheme.top_count
    return Branch(parent, scheme.children(parent, offset, limit) if total else [], offset, total)


def open_branches(scheme: Scheme, path: Sequence[Heading], size: int) -> list[Branch]:
    """The branches that show each class of a path from the top, and the last one's children."""
    branches = []
    for parent, child in zip([None, *path], [*path, None], strict=True):
        crowded = child and (parent is None or parent.children > size)
        offset = scheme.place(child, parent) // size * size if child and crowded else 0
        branches.append(read_branch(scheme, parent, offset, size))
    return branches


def shorten_caption(parent: Heading | None, heading: Heading) -> str:
    """What to print beside a number, below its parent's. Some files repeat the whole trail."""
    if heading.notation and not heading.captions:
        return ""
    return heading.caption.removeprefix(f"{parent.caption}--") if parent else heading.caption


def find_neighbours(scheme: Scheme, heading: Heading) -> tuple[Heading | None, Heading | None]:
    """The classes before and after one in filing order."""
    before, after = heading.id - 1, heading.id + 1
    found = scheme.by_ids([before, after])
    return found.get(before), found.get(after)
