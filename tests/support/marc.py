"""Small MARC files for tests, from fields written as in .mrk: "245 10$aTitle"."""

import json
from xml.sax.saxutils import escape

LEADER = "00000nam a2200000   4500"


def _parts(line):
    """Tag, indicators (None for a control field), and the data or the subfields."""
    tag, rest = line[:3], line[4:]
    if tag < "010":
        return tag, None, rest
    return tag, rest[:2].replace("#", " "), [(part[0], part[1:]) for part in rest.split("$")[1:]]


def iso2709(lines, encoding="utf-8", leader=LEADER, measure=None):
    """`measure` gives a field's stated length, for a file that counts wrongly."""
    directory, body, offset = "", b"", 0
    for tag, indicators, content in map(_parts, lines):
        if indicators:
            content = indicators + "".join(f"\x1f{code}{text}" for code, text in content)
        data = f"{content}\x1e".encode(encoding)
        length = measure(f"{content}\x1e") if measure else len(data)
        directory += f"{tag}{length:04}{offset:05}"
        body, offset = body + data, offset + length
    base = 25 + len(directory)
    head = f"{base + offset + 1:05}{leader[5:12]}{base:05}{leader[17:]}{directory}\x1e"
    return head.encode() + body + b"\x1d"


def marcxml(lines, prefix=""):
    xml = f"<{prefix}record>\n<{prefix}leader>{LEADER}</{prefix}leader>"
    for tag, indicators, content in map(_parts, lines):
        if not indicators:
            xml += f'<{prefix}controlfield tag="{tag}">{content}</{prefix}controlfield>'
            continue
        xml += f'<{prefix}datafield tag="{tag}" ind1="{indicators[0]}" ind2="{indicators[1]}">'
        for code, text in content:
            xml += f'<{prefix}subfield code="{code}">{escape(text)}</{prefix}subfield>'
        xml += f"</{prefix}datafield>"
    return f"{xml}</{prefix}record>"


def marcjson(lines, **options):
    fields = [
        {tag: {"ind1": ind[0], "ind2": ind[1], "subfields": [dict([pair]) for pair in content]}}
        if ind
        else {tag: content}
        for tag, ind, content in map(_parts, lines)
    ]
    return json.dumps({"leader": LEADER, "fields": fields}, **options)


def mrk(lines, leader=LEADER):
    return "".join(f"={line[:3]}  {line[4:]}\n" for line in (f"LDR {leader}", *lines)) + "\n"
