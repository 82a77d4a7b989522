"""Routes that list the confirmed mappings between schemes, and their sets as concordances."""

from collections.abc import Iterator

from flask import Blueprint, Response, request

from kos.errors import KosError
from kos.formats.jskos.fields import Record
from kos.formats.mapping_records import ClassName, Status
from kos.mappings.export import JskosMappings
from kos.mappings.mapping_set import list_mapping_sets, mint_mapping_uri
from kos.mappings.model import ClassMapping
from kos.vocab import SKOS

from ...context import current_state
from .records import read_values
from .routes import answer, paginate

blueprint = Blueprint("mappings", __name__)

#: The parameters for the old and the new side, in each way that a mapping may be read.
_DIRECTIONS = {
    "forward": [("from", "to")],
    "backward": [("to", "from")],
    "both": [("from", "to"), ("to", "from")],
}


class _ClassFilter:
    """The classes that a parameter names by URI or number. A final * stands for any ending."""

    def __init__(self, parameter: str) -> None:
        self.names = set(read_values(parameter))
        self._starts = tuple(name[:-1] for name in self.names if name.endswith("*"))

    def matches(self, end: ClassName) -> bool:
        """Return whether the parameter names this class."""
        return any(text in self.names or text.startswith(self._starts) for text in end if text)


def _is_named(scheme: Record, parameter: str) -> bool:
    """Return whether a parameter is absent, or names the scheme by a URI or its ID."""
    wanted = read_values(parameter)
    names = {scheme["uri"], *scheme.get("identifier", ()), *scheme["notation"]}
    return not wanted or not names.isdisjoint(wanted)


def _list_directions(writer: JskosMappings) -> list[tuple[str, str]]:
    """Return the ways of reading a set in which its schemes are those that are asked for."""
    direction = request.args.get("direction") or "forward"
    if direction not in _DIRECTIONS:
        raise KosError("direction must be forward, backward or both")
    old, new = writer.schemes
    return [
        (source, target)
        for source, target in _DIRECTIONS[direction]
        if _is_named(old, f"{source}Scheme") and _is_named(new, f"{target}Scheme")
    ]


def _find_mappings() -> Iterator[tuple[JskosMappings, ClassMapping]]:
    filters = {name: _ClassFilter(name) for name in ("from", "to")}
    combine = any if request.args.get("mode") == "or" else all
    types, sets, uris = (set(read_values(name)) for name in ("type", "partOf", "identifier"))
    for stored in list_mapping_sets(current_state()):
        if sets and sets.isdisjoint((stored.uri, "any")):
            continue
        writer = JskosMappings(stored)
        directions = _list_directions(writer)
        for mapping in stored.mappings if directions else ():
            if (
                mapping.status is not Status.CONFIRMED
                or (types and SKOS.iri + mapping.relation not in types)
                or (uris and mint_mapping_uri(stored.uri, mapping) not in uris)
            ):
                continue
            for direction in directions:
                sides = zip(map(filters.__getitem__, direction), mapping.pair, strict=True)
                tests = [wanted.matches(end) for wanted, end in sides if wanted.names]
                if not tests or combine(tests):
                    yield writer, mapping
                    break


@blueprint.get("/mappings")
def mappings() -> Response:
    """List the mappings that the parameters select."""
    shown, page = paginate(list(_find_mappings()))
    return answer((writer.make_mapping(mapping) for writer, mapping in shown), page)


@blueprint.get("/concordances")
def concordances() -> Response:
    """List the sets of mappings."""
    uris, found = read_values("uri"), []
    for stored in list_mapping_sets(current_state()):
        writer = JskosMappings(stored)
        if (not uris or stored.uri in uris) and _list_directions(writer):
            found.append(writer.make_concordance())
    return answer(*paginate(found))
