"""How a number was built: field 765 of a classification record, 085 of a bibliographic one."""

import re
from collections.abc import Iterator
from dataclasses import replace

from kos.formats.marc.field_text import split_pieces
from kos.formats.marc.record import Field
from kos.formats.scheme_records import BuildStep

_SHORT_OF_POINT = re.compile(r"^([0-9]{3})(?=[0-9]+$)")


def read_steps(field: Field, system: str | None) -> Iterator[BuildStep]:
    """Return the steps that a field records, one for each group of added digits."""
    numbers = {p.code: p.text for p in reversed(split_pieces(field.subfields, "abstuv", system))}
    base, analysed = numbers.get("b", ""), numbers.get("u", "")
    steps: list[BuildStep] = []
    table = root = facet = ""
    for code, text in field.subfields:
        if code == "r":
            root = text
        elif code == "f":
            facet = text
        elif code in "st" and text:
            result = _SHORT_OF_POINT.sub(r"\1.", base + facet + text.replace(".", ""))
            steps.append(BuildStep(base, text, result, table.upper(), root))
            base, root, facet = result, "", ""
        if code not in "rf":
            table = text if code == "z" else ""
    # Some exports give in $u the step's result, and others the finished number.
    if steps and analysed and not analysed.startswith(steps[-1].result):
        steps[-1] = replace(steps[-1], result=analysed)
    return iter(steps)
