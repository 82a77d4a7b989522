"""The URIs that an installation mints, all under its base URL."""

import re
from dataclasses import dataclass
from urllib.parse import urlsplit

from pyoxigraph import NamedNode

from kos.errors import KosError

DEFAULT_BASE_URL = "http://localhost:8000/"

#: The first path segments of what we mint. A rebase moves these and leaves other URIs alone.
MINTED = ("catalogue", "classmark", "graph", "mappings", "scheme", "subject", "udc")

_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}")
_UNSAFE = re.compile(r"[^A-Za-z0-9._-]+|^\.|\.$")
_ESCAPES = re.compile(r"(?:~[0-9A-F]{2})+")


def check_base_url(url: str) -> str:
    """Return a base URL with its final slash. Raises `KosError` if it cannot be one."""
    try:
        parts = urlsplit(NamedNode(url).value)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable or "?" in url or "#" in url:
        raise KosError(f"{url!r} cannot be a base URL. Give one like https://example.org/kos/")
    return url.rstrip("/") + "/"


def check_id(id: str) -> str:
    """Return an ID as it is. Raises `KosError` if it is not safe in a URI and a file name."""
    if not _ID.fullmatch(id):
        raise KosError(
            f"{id!r} cannot be an ID. Use up to 64 letters, digits, points, hyphens and "
            "underscores, beginning with a letter or digit"
        )
    return id


def slug(text: str) -> str:
    """Return text as one path segment. `~2F` stands for `%2F`, which proxies decode or refuse."""
    return _UNSAFE.sub(_escape, text)


def _escape(run: re.Match[str]) -> str:
    return "~" + run[0].encode().hex("~").upper()


def unslug(segment: str) -> str:
    """Return the text that `slug` made a path segment from."""
    return _ESCAPES.sub(
        lambda run: bytes.fromhex(run[0].replace("~", "")).decode(errors="replace"), segment
    )


@dataclass(frozen=True)
class Addresses:
    """Makes the URIs under one base URL."""

    base_url: str

    def mint(self, area: str, *segments: str) -> NamedNode:
        """Return the URI of these path segments, each an ID or a slug, in an area of `MINTED`."""
        assert area in MINTED
        return NamedNode("/".join((self.base_url + area, *segments)))

    def is_minted(self, iri: str) -> bool:
        """Return whether an IRI is one that `mint` could have made."""
        path = iri.removeprefix(self.base_url)
        return path != iri and path.partition("/")[0] in MINTED

    def graph(self, kind: str, id: str) -> NamedNode:
        """Return the name of the graph with this kind and ID."""
        return self.mint("graph", kind, id)

    @property
    def registry(self) -> NamedNode:
        """The name of the graph that describes the others."""
        return self.mint("graph")
