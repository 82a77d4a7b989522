"""Making RDF/XML safe for the RDF parser, which expands entities freely and accepts cut files."""

import re
from collections import Counter

from lxml import etree

from kos.formats.source import Source, name_line
from kos.limits import Limit

ENTITIES = Limit("KOS_ENTITY_MB", 200, "MB")

_DECLARATION = re.compile(r"\A(\s*)<\?xml\s[^>]*\?>")
_ENTITY = re.compile(r"""<!ENTITY\s*(?:([^\s%]+)\s+("[^"]*"|'[^']*'))?""")
_REFERENCE = re.compile(r"&([^\s&;]+);")


class _Discard:
    """A parser target that builds no tree."""

    def close(self) -> None:
        """End the document, and return no tree."""
        pass


def make_safe(text: str, source: Source) -> str:
    """Return the document without its encoding declaration, once known to be whole and bounded.

    Raises `InputError` if it is not well-formed, and `LimitError` if its entities expand too far.
    """
    text = _DECLARATION.sub(r"\1", text)
    if "<!ENTITY" in text:
        _check_entities(text, source)
        # The RDF parser knows double quotes only.
        text = _ENTITY.sub(lambda e: f'<!ENTITY {e[1]} "{e[2][1:-1]}"', text)
    parser = etree.XMLParser(target=_Discard(), resolve_entities=False, no_network=True)  # type: ignore[arg-type]
    try:
        etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r",? line \d+, column \d+$", "", error.msg)
        raise source.error(f"it is not well-formed XML ({cause})", f"line {error.lineno}") from None
    return text


def _check_entities(text: str, source: Source) -> None:
    uses = Counter(_REFERENCE.findall(text))
    lengths: dict[str, int] = {}
    total = 0
    for entity in _ENTITY.finditer(text):
        name, value = entity.groups()
        if name is None:
            cause = "it declares an external or parameter entity, and those are never read"
            raise source.error(cause, name_line(text, entity.start()))
        lengths[name] = len(value) + sum(lengths.get(n, 0) for n in _REFERENCE.findall(value))
        total += lengths[name] * (uses[name] + 1)
        ENTITIES.check(total / 1e6, f"The expansion of entities in {source.name}")
