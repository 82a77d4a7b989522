"""Reading classmarks, and choosing the reader for a scheme or a catalogue's source code."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from pyoxigraph import NamedNode

from kos.errors import NotationError
from kos.notation import NAMES, ddc, get_system, udc
from kos.notation.ddc.rules import BuildingRules
from kos.notation.system import LENGTH, Classmark, Component, NotationSystem
from kos.notation.udc.normal_form import Spans
from kos.schemes.scheme import KIND, Scheme
from kos.store.graphs import GraphInfo
from kos.store.state import State
from kos.store.uris import Addresses, slug

#: In these systems a number means the same in every edition, and its keys tell what it is under.
SELF_EVIDENT = ("ddc", "udc", "lcc")
JOINT = ";"
#: This sorts before any character of a key, so 757;325 files between 757 and what is under it.
_KEY_JOINT = "\t"


class ClassmarkReader(NamedTuple):
    """Reads the classmarks of one scheme, and gives them their URIs."""

    #: "ddc", "udc", "lcc", or else the ID or source code of a scheme, in lower case.
    code: str
    #: The name of the notation system that reads its classmarks.
    system: str

    @property
    def notation(self) -> NotationSystem:
        """The notation system that reads the classmarks."""
        return get_system(self.system)

    def read(self, typed: str) -> Classmark:
        """Return a typed classmark as read. `;` may join parts. Raises `NotationError`."""
        LENGTH.check(len(typed), "The classmark")
        if JOINT not in typed:
            return self._read_one(typed.strip() or typed)
        texts = [text for text in map(str.strip, typed.split(JOINT)) if text] or [typed]
        try:
            parts = [self._read_one(text) for text in texts]
        except NotationError:
            if len(texts) == 1 or self.system != "udc":
                raise
            return self._read_one(typed)  # The sign may be part of a name.
        return parts[0] if len(parts) == 1 else _join(parts)

    def _read_one(self, typed: str) -> Classmark:
        mark = self.notation.read(typed)
        if self.system not in ("udc", "ffns") or len(mark.components) == 1:
            return mark
        # Schedules list some compounds, such as 94(4), as classes.
        components = list(mark.components)
        first, covers = components[0], self.notation.covers(mark.normal)
        if first.notation != mark.normal and first.covers.holds(covers):
            components.insert(1, Component(mark.normal, covers, first.at))
        if self.system == "udc":
            for operand in _list_qualified_operands(mark.normal):
                _cite(components, operand)
        return replace(mark, components=tuple(components))

    def address(self, addresses: Addresses, normal: str) -> NamedNode:
        """Return the URI of the classmark with this normal form."""
        if self.code == "udc" and JOINT not in normal:
            return addresses.mint("udc", slug(normal))
        return addresses.mint("classmark", slug(self.code), slug(normal))

    def theme_address(self, addresses: Addresses, notation: str) -> NamedNode:
        """Return the URI of a theme, which is a number that classmarks cite."""
        return addresses.mint("classmark", slug(self.code), "theme", slug(notation))


DDC, UDC = ClassmarkReader("ddc", "ddc"), ClassmarkReader("udc", "udc")


def read_dewey(normal: str, rules: BuildingRules) -> Classmark:
    """Return the Dewey classmark with this normal form, taken apart by a schedule's rules."""
    parts = [ddc.SYSTEM.read(number, rules) for number in normal.split(JOINT)]
    return parts[0] if len(parts) == 1 else _join(parts)


def _list_qualified_operands(normal: str) -> Iterator[Component]:
    """Yield each main number that has auxiliaries and is connected to others, as 94(437) is."""
    if ":" not in normal and "+" not in normal:
        return
    spans: Spans = {}
    tree = udc.parse(normal).tree
    udc.write(tree, spans)
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, udc.Connection):
            waiting += reversed(node.operands)
        elif isinstance(node, udc.UdcGroup):
            if node.kind is udc.Kind.GROUP:
                waiting.append(node.content)
        elif node.kind is udc.Kind.MAIN and node.auxiliaries and not node.end:
            written = udc.write(node)
            yield Component(written, udc.SYSTEM.covers(written), spans[id(node)][:2])


def _cite(components: list[Component], operand: Component) -> None:
    """Add an operand beside the number that heads it, unless a component there says as much."""
    if any(cited.notation == operand.notation for cited in components):
        return
    start = operand.at[0]
    beside = [cited for cited in components if cited.at[0] == start]
    if not any(operand.covers.holds(cited.covers) for cited in beside):
        later = (place for place, cited in enumerate(components) if cited.at[0] > start and place)
        cited = replace(operand, at=beside[0].at) if beside else operand
        components.insert(next(later, len(components)), cited)


def _join(parts: list[Classmark]) -> Classmark:
    """Return the one classmark that is made of these parts with `;` between them."""
    components: dict[str, Component] = {}
    offset = 0
    for part in parts:
        for cited in part.components:
            moved = replace(cited, at=(cited.at[0] + offset, cited.at[1] + offset))
            components.setdefault(cited.notation, moved)
        offset += len(part.normal) + len(JOINT)
    return Classmark(
        JOINT.join(part.normal for part in parts),
        _KEY_JOINT.join(part.key for part in parts),
        tuple(components.values()),
        tuple(warning for part in parts for warning in part.warnings),
    )


def is_leading(classmark: Classmark, component: Component) -> bool:
    """Return whether a component is cited first, or implied by that as a range's ends are."""
    return component.at == classmark.components[0].at


def is_compound(classmark: Classmark) -> bool:
    """Return whether a classmark cites more than its base theme."""
    return not all(is_leading(classmark, component) for component in classmark.components)


def choose_reader(state: State, stated: str) -> ClassmarkReader:
    """Return the reader for classmarks that state this system, scheme or source code.

    The scheme need not be loaded.
    """
    code = stated.lower()
    if code in NAMES:
        return ClassmarkReader(code, code)
    named = [scheme for scheme in state.datasets(KIND) if scheme.id.lower() == code]
    return find_readers(state, named[0])[0] if named else ClassmarkReader(code, "plain")


def find_readers(state: State, scheme: GraphInfo) -> list[ClassmarkReader]:
    """Return the readers of the classmarks that a scheme or view finds, its own first."""
    system = scheme.facts["notationSystem"]
    if system in SELF_EVIDENT:
        return [ClassmarkReader(system, system)]
    root = Scheme(state, scheme.id).list_sources()[-1]
    # A view whose source is gone still finds what was classed by that.
    id = root.derived_from.value.rpartition("/")[2] if root.derived_from else root.id
    own = ClassmarkReader(id.lower(), id.lower() if id.lower() in NAMES else system)
    return list(dict.fromkeys((own, ClassmarkReader(system, system))))
