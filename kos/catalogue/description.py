"""Stores a catalogue's title, and the pattern of the links to the library's own records.

They have a small graph of their own, so that changing them rebuilds no index and loading the
catalogue again leaves them alone.
"""

import re
from typing import NamedTuple
from urllib.parse import quote

from pyoxigraph import Literal

from kos.classmarks.assigned import CATALOGUE
from kos.errors import KosError
from kos.formats.source import clean
from kos.notation.system import LENGTH
from kos.store.derived.cache import Cache
from kos.store.draft import Draft
from kos.store.state import State
from kos.vocab import DCT, KOS

KIND = "description"

_ID = "{id}"
#: The id comes after the host, so that no record can lead readers to another site.
_LINK = re.compile(r"https?://[^\s/\\?#{}]+[/?#]\S*\{id\}\S*", re.IGNORECASE)
#: The ids that loading gives to a record with none, or with one that is taken.
_MADE_UP_ID = re.compile(r"no-id-.*|.* \([0-9]+\)")


class Description(NamedTuple):
    """What a library says of one of its catalogues. Either text may be empty."""

    title: str = ""
    #: A URL in which `{id}` stands for a document's id.
    link: str = ""

    def link_to(self, id: str) -> str | None:
        """Return the URL of the library's own record, or None if there can be none."""
        if not _LINK.fullmatch(self.link) or _MADE_UP_ID.fullmatch(id):
            return None
        return self.link.replace(_ID, quote(id, safe=""))


_DESCRIPTIONS: Cache[Description] = Cache(256)


def read_description(state: State, id: str) -> Description:
    """Return the description of the catalogue with this ID."""
    dataset = state.find(KIND, id)
    if not dataset:
        return Description()

    def read() -> Description:
        said = {link: value.value for _, link, value in state.engine.statements(dataset.graph)}
        return Description(said.get(DCT.title, ""), said.get(KOS.recordLink, ""))

    return _DESCRIPTIONS.get([dataset], read)


def describe_catalogue(draft: Draft, id: str, title: str | None, link: str | None) -> None:
    """Set a catalogue's title and link pattern. None keeps one as it is, and "" removes it."""
    graph, old = draft.dataset(CATALOGUE, id).graph, read_description(draft, id)
    title = old.title if title is None else clean(title)
    link = old.link if link is None else clean(link)
    LENGTH.check(len(title), "The title")
    LENGTH.check(len(link), "The link pattern")
    if link and not _LINK.fullmatch(link):
        raise KosError(
            f"The link pattern {link!r} must be an http or https address without spaces and with "
            f"{_ID} after the host, such as https://example.org/record/{_ID}"
        )
    texts = {DCT.title: title, KOS.recordLink: link}
    if statements := [(graph, name, Literal(text)) for name, text in texts.items() if text]:
        draft.replace_graph(KIND, id, statements, derived_from=graph)
    elif dataset := draft.find(KIND, id):
        draft.drop(dataset)
