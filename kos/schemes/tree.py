"""The part of a scheme's tree that a page shows, with long lists of children cut into pages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import dropwhile

from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme

#: A scheme with more top classes is a fragment or a flat list, and is paged as it stands.
_MOST_GROUPED = 300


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


@dataclass(frozen=True)
class AuxiliaryTable:
    """The top classes of one auxiliary table, or of several that have a common heading."""

    #: The table's number, such as "3A", or "".
    number: str
    #: The heading that the scheme puts above them, if it does.
    divider: Heading | None
    classes: list[Heading]


@dataclass(frozen=True)
class TopLevel:
    """What a schedule opens on: its main classes, and apart from them its auxiliary tables."""

    main: list[Heading]
    tables: list[AuxiliaryTable]


def read_top_level(scheme: Scheme) -> TopLevel | None:
    """Return the main classes and tables of a schedule, or None if its top classes will do."""
    if scheme.top_count > _MOST_GROUPED:
        return None
    tops = scheme.children(None)
    main: list[Heading] = []
    tables: dict[tuple[str, int], AuxiliaryTable] = {}
    for heading, divider in _look_past_dividers(scheme, tops, None):
        number = scheme.system.split(heading.notation).table if heading.notation else ""
        if number or scheme.system.is_auxiliary(heading.notation):
            key = (number, divider.id if divider else 0)
            tables.setdefault(key, AuxiliaryTable(number, divider, [])).classes.append(heading)
        else:
            main.append(heading)
    if not main or main == tops:
        return None
    return TopLevel(sorted(main, key=lambda heading: heading.id), list(tables.values()))


def is_divider(heading: Heading) -> bool:
    """Return whether a class only heads a part of the schedule, with dashes for a number."""
    return set(heading.notation) == {"-"} and 0 < heading.children <= _MOST_GROUPED


def _look_past_dividers(
    scheme: Scheme, headings: list[Heading], above: Heading | None
) -> Iterator[tuple[Heading, Heading | None]]:
    """Yield the classes with the children of each divider in its place, and the divider above."""
    for heading in headings:
        if is_divider(heading):
            yield from _look_past_dividers(scheme, scheme.children(heading), heading)
        else:
            yield heading, above


def read_branch(scheme: Scheme, parent: Heading | None, offset: int, limit: int) -> Branch:
    """Return a page of the children of `parent`, or of the top classes if it is None."""
    total = parent.children if parent else scheme.top_count
    return Branch(parent, scheme.children(parent, offset, limit) if total else [], offset, total)


def open_trees(
    scheme: Scheme, path: Sequence[Heading], size: int
) -> list[tuple[AuxiliaryTable | None, list[Branch]]]:
    """Return the branches of the main classes and of each table, opened along a path."""
    top = read_top_level(scheme)
    if top is None:
        return [(None, open_branches(scheme, path, size))]
    path = list(dropwhile(is_divider, path))
    trees = []
    for table in (None, *top.tables):
        classes = table.classes if table else top.main
        branches = [Branch(None, classes, 0, len(classes))]
        if path and path[0] in classes:
            branches += open_branches(scheme, path, size)[1:]
        trees.append((table, branches))
    return trees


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
    """Return the classes before and after a class in filing order, with None at either end.

    The classes that a release has dropped are passed over.
    """

    def find_next(step: int) -> Heading | None:
        id = heading.id + step
        while (found := scheme.by_ids([id]).get(id)) and found.deprecated:
            if not scheme.properties(found).text("kos:droppedIn"):
                break
            id += step
        return found

    return find_next(-1), find_next(1)
