"""Choose the media type of a response, and answer with RDF."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from flask import Response, after_this_request, request
from pyoxigraph import RdfFormat, Triple, serialize
from werkzeug.exceptions import NotAcceptable

from kos.errors import KosError
from kos.store.draft import batches
from kos.vocab import PREFIXES, Statement

HTML = "text/html"
JSON = "application/json"

_STATEMENTS_PER_CHUNK = 5000


@dataclass(frozen=True)
class Syntax:
    """A way of writing RDF, with its name and file extension."""

    name: str
    extension: str
    format: RdfFormat

    @property
    def media_type(self) -> str:
        """The media type under which the syntax is served."""
        return self.format.media_type


TURTLE = Syntax("Turtle", "ttl", RdfFormat.TURTLE)
RDF_XML = Syntax("RDF/XML", "rdf", RdfFormat.RDF_XML)
JSON_LD = Syntax("JSON-LD", "jsonld", RdfFormat.JSON_LD)
N_TRIPLES = Syntax("N-Triples", "nt", RdfFormat.N_TRIPLES)
#: The RDF syntaxes by media type, with the default first.
SYNTAXES = {syntax.media_type: syntax for syntax in (TURTLE, RDF_XML, JSON_LD, N_TRIPLES)}

#: Other names that clients use for a type. These count only where that type is on offer.
_ALIASES = {
    HTML: ("application/xhtml+xml",),
    TURTLE.media_type: ("application/x-turtle", "application/turtle", "text/n3"),
    RDF_XML.media_type: ("application/xml", "text/xml"),
    JSON_LD.media_type: (JSON, "application/x-json+ld"),
    N_TRIPLES.media_type: ("text/plain",),
    "application/sparql-results+json": (JSON,),
    "application/sparql-results+xml": ("application/xml", "text/xml"),
}


def _vary(response: Response) -> Response:
    response.vary.add("Accept")
    return response


def preferred_type(offers: Sequence[str]) -> str | None:
    """Return the offer that `Accept` ranks highest, or None if it accepts none.

    Among equals, one that is named outright wins, and then the first.
    """
    after_this_request(_vary)
    # Parameters such as charset or profile choose nothing here.
    accepted = {kind.partition(";")[0].lower(): q for kind, q in request.accept_mimetypes[::-1]}
    if not accepted:
        return offers[0]

    def rank(offer: str) -> tuple[float, int]:
        names = (offer, *_ALIASES.get(offer, ()), f"{offer.partition('/')[0]}/*", "*/*")
        name = next((name for name in names if name in accepted), None)
        return (accepted[name], (name == offer) + ("*" not in name)) if name else (0, 0)

    best = max(offers, key=rank)
    return best if rank(best)[0] > 0 else None


def negotiate(offers: Sequence[str]) -> str:
    """Return the offer that the client prefers, or refuse with 406 if it accepts none."""
    if found := preferred_type(offers):
        return found
    raise NotAcceptable(f"This address is only available as {', '.join(offers)}")


def negotiate_syntax() -> Syntax | None:
    """Return the RDF syntax that the client prefers, or None if it prefers a page."""
    return SYNTAXES.get(negotiate([HTML, *SYNTAXES]))


def syntax_by_extension(extension: str) -> Syntax:
    """Return the syntax that has this file extension."""
    return next(syntax for syntax in SYNTAXES.values() if syntax.extension == extension)


#: The part of a route that matches any RDF extension, as in f"/name.{EXTENSION}".
EXTENSION = f"<any({', '.join(syntax.extension for syntax in SYNTAXES.values())}):extension>"


def serialize_rdf(
    statements: Iterable[Statement], syntax: Syntax, prefixes: Mapping[str, str] = PREFIXES
) -> bytes:
    """Return triples as a document in an RDF syntax."""
    triples = (Triple(*statement) for statement in statements)
    try:
        return serialize(triples, format=syntax.format, prefixes=dict(prefixes)) or b""
    except OSError as error:
        raise KosError(f"This cannot be written as {syntax.name}: {error}") from None


def rdf_response(
    statements: Iterable[Statement],
    syntax: Syntax | None = None,
    prefixes: Mapping[str, str] = PREFIXES,
) -> Response:
    """Answer with a few triples, sorted, in `syntax` or else in the one that the client prefers."""
    syntax = syntax or SYNTAXES[negotiate(list(SYNTAXES))]
    ordered = sorted(set(statements), key=lambda statement: tuple(map(str, statement)))
    return Response(serialize_rdf(ordered, syntax, prefixes), mimetype=syntax.media_type)


def stream_rdf(statements: Iterable[Statement], syntax: Syntax) -> Iterator[bytes]:
    """Yield a whole graph in pieces of Turtle or N-Triples, which can be joined end to end."""
    return (serialize_rdf(batch, syntax) for batch in batches(statements, _STATEMENTS_PER_CHUNK))
