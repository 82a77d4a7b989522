"""Small schedules written inside a test."""

import re
from textwrap import dedent

PREFIXES = """
@prefix : <http://example.org/> .
@prefix dct: <http://purl.org/dc/terms/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix skosxl: <http://www.w3.org/2008/05/skos-xl#> .
"""

_FIELDS = {
    "including": r"680  0\$iIncluding$t{0}$9ess=nin",
    "here": r"680  1\$iClass here$t{0}$9ess=nch",
    "elsewhere": r"253  2\$iClass$t{0}$iin{1}$9ess=nce",
    "see": r"253  0\$iFor$t{0}$i, see{1}$9ess=nse",
    "also": r"353  \\$iSee also{1}$ifor$t{0}$9ess=nsa",
    "relocated": r"685  20$t{0}$irelocated to{1}$9ess=nrl",
    "discontinued": r"685  22$iUse of this number for$t{0}$idiscontinued; class in{1}$9ess=ndp",
    "index": r"750  \7$a{0}$2ddcri",
    "mapped": r"750  \0$a{0}",
    "segmented": r"673  0\$a{0}",
    "add": r"761  \0$i{0}",
    "manual": r"684  1\$i{0}",
    "built": r"765  0\{0}",
}


def _number(notation, start="a", end="c"):
    table, _, digits = notation.rpartition("--")
    first, _, last = digits.partition("-")
    return (f"$z{table[1:]}" if table else "") + f"${start}{first}" + (last and f"${end}{last}")


def write_marc(path, outline, lang="eng"):
    """A line is `NUMBER [<PARENT] Caption`, or an indented `kind: topic [> TARGET]`."""
    lines = []
    for line in filter(str.strip, dedent(outline).splitlines()):
        if line.startswith(" "):
            kind, _, rest = line.strip().partition(": ")
            topic, _, target = rest.partition(" > ")
            lines.append("=" + _FIELDS[kind].format(topic, _number(target)))
            continue
        number, parent, caption = re.fullmatch(r"(\S+)(?: <(\S+))? (.+)", line).groups()
        above = _number(parent, "e", "f") if parent else ""
        lines += [
            "",
            "=LDR  00000nw  a2200000n  4500",
            rf"=040  \\$b{lang}",
            r"=084  0\$addc",
            rf"=153  \\{_number(number)}{above}$j{caption}",
        ]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def write_turtle(path, statements):
    path.write_text(PREFIXES + statements, encoding="utf-8")
    return path
