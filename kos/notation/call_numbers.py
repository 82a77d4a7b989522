"""The location, format or year that a library puts before the class number in a call number."""

import re

#: A word or a year, and the sign that parts it from what follows.
_PART = r"(?:[^\W\d_]{1,30}+[./: -]{1,3}+|(?:19|20)[0-9]{2} )"
_PREFIX = re.compile(rf"{_PART}{{1,6}}")
#: Words after which a number counts boxes, reels or volumes, and is no class.
_COUNTING = re.compile(
    r"(?i)acc|accession|band|bd|box|carton|case|disc|drawer|fiche|file|folder|heft|inv|is[bs]n|item"
    r"|micro\w*|mlc\w?|mss?|no|nr|page|reel|room|shelf|vol|volume"
)


def split_prefix(text: str) -> tuple[list[str], str]:
    """Return the words before the first number of a call number, and the rest of it."""
    found = _PREFIX.match(text)
    if found is None:
        return [], text
    return re.findall(r"\w+", found[0]), text[found.end() :]


def counts_items(word: str) -> bool:
    """Return whether a number after this word is a running number, as in "Box 120"."""
    return _COUNTING.fullmatch(word) is not None
