"""Writing a Dewey number in a bibliographic record: field 082, with 085 if it is built."""

from pymarc import Field

from kos.formats.udc.as_marc import make_field
from kos.notation import ddc
from kos.notation.ddc.analysis import Analysis, Part
from kos.notation.ddc.rules import find_stem, is_add_table


def make_dewey_fields(analysis: Analysis, edition: str = "") -> list[Field]:
    """Return field 082 for a number, and a field 085 for each step by which it was built."""
    number = analysis.number
    # A place within the base was not added by the cataloguer.
    length = len(analysis.base.replace(".", "").rstrip("0"))
    added = [part for part in analysis.parts if part.start >= length]
    link = [("8", "1\\u")] if added else []
    fields = [make_field("082", "04", *link, ("a", number), ("2", edition))]
    base = analysis.base
    for position, part in enumerate(added, 1):
        subfields = [("8", f"1.{position}\\u"), ("b", base), *_describe_part(analysis, part)]
        fields.append(make_field("085", "  ", *subfields, ("u", number)))
        base = ddc.insert_point(analysis.digits[: part.end])
    return fields


def _describe_part(analysis: Analysis, part: Part) -> list[tuple[str, str]]:
    """Return the subfields of an 085 that say what was added."""
    digits, stem = analysis.digits[part.start : part.end], find_stem(part.notation)
    if stem is None or is_add_table(stem[0]):
        return [("f", part.facet), ("t", digits)]
    root = part.root if stem[0] else ddc.insert_point(part.root)
    if root and stem[0]:
        return [("f", part.facet), ("z", stem[0]), ("r", root), ("z", stem[0]), ("s", digits)]
    # Without a root, a class that ends in zeros is only known by its full number.
    whole = part.notation.replace(".", "")
    return [
        ("f", part.facet),
        ("r", root),
        ("z", stem[0]),
        ("s", digits if root or stem[0] else whole),
    ]
