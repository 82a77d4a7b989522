"""The headers that OAI-PMH puts before records, which identify them and report deletions."""

import html
import re
from typing import NamedTuple

_PREFIX = r"(?:[\w.-]+:)?"
_HEADER = re.compile(
    rf"<{_PREFIX}header(\s[^<>]*)?>\s*(?:<{_PREFIX}(?:datestamp|setSpec)>[^<>]*<[^<>]*>\s*)*"
    rf"<{_PREFIX}identifier(?:\s[^<>]*)?>\s*(?:<!\[CDATA\[)?([^<>]+?)(?:\]\]>\s*)?<"
)
_DELETED = re.compile(r"""\sstatus\s*=\s*["']deleted["']""")


class OaiHeader(NamedTuple):
    """What a repository says of one record."""

    identifier: str
    is_deleted: bool


def find_headers(xml: str) -> list[OaiHeader]:
    """Return the headers in a piece of XML, which need not be well-formed."""
    if "header" not in xml:
        return []
    return [
        OaiHeader(html.unescape(identifier).strip(), bool(_DELETED.search(attributes)))
        for attributes, identifier in _HEADER.findall(xml)
    ]
