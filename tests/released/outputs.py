"""Turns an output into the facts that are recorded, without what varies and without wording."""

import csv
import hashlib
import io
import json
import re
import tomllib
from xml.etree import ElementTree

import pyoxigraph

#: These JSON keys and CSV columns hold sentences for people, which may be reworded.
WORDING = {"cause", "error", "html", "message", "reason", "summary", "warnings"}
#: These hold wording or a version, but only in the cases whose names contain the given text.
WORDING_IN = {
    "history": {"action"},
    "undo": {"undone"},
    "/api/openapi.json": {"description", "title", "version"},
    "/mappings?": {"description", "typeLabel"},
    "/reconcile/sample/properties": {"name"},
    "/suggest/property": {"name", "description"},
}
#: The values of these keys are random, or name the release.
VARYING = {"revision", "serverVersion", "serviceVersion", "snapshot"}
#: The objects of these RDF properties are random versions or internal digests.
UNRECORDED_OBJECTS = (
    "#comparedVersion",
    "#derivedFromVersions",
    "#deweyPatterns",
    "#linkBasis",
    "#patchedFrom",
    "#version",
)

RDF_FORMS = {
    "turtle": pyoxigraph.RdfFormat.TURTLE,
    "ntriples": pyoxigraph.RdfFormat.N_TRIPLES,
    "rdfxml": pyoxigraph.RdfFormat.RDF_XML,
    "jsonld": pyoxigraph.RdfFormat.JSON_LD,
}
#: An output of up to this many characters is recorded whole, and a longer one as digests.
LONGEST = 400
_TIME = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d(\.\d+)?(Z|\+00:00)?)?")
_MARC_DATE = re.compile(r'(?<=tag="008">)\d{6}')


def describe(case, form, text):
    """Returns the facts to record about an output, and the neutral text that they stand for.

    The form is json, jsonl, toml, csv, xml, svg, text, one of `RDF_FORMS`, or status. For the
    last, nothing is recorded of the output.
    """
    if form == "status":
        return {}, text
    text = _MARC_DATE.sub("YYMMDD", _TIME.sub("TIME", text))
    wording = set(WORDING)
    for part, keys in WORDING_IN.items():
        if part in case:
            wording |= keys

    if form == "json":
        return _describe_json(json.loads(text), wording)
    if form == "jsonl":
        return _describe_json([json.loads(line) for line in text.splitlines()], wording)
    if form == "toml":
        return _describe_json(tomllib.loads(text.replace("= TIME", '= "TIME"')), wording)
    if form == "csv":
        facts, neutral = _describe_lines(_csv_lines(text.removeprefix("\ufeff"), wording))
        return facts | {"byte order mark": text.startswith("\ufeff")}, neutral
    if form == "svg":
        # The labels of a chart are wording, and their length moves its shapes.
        return {"root": ElementTree.fromstring(text).tag}, text
    if form == "xml":
        return _describe_lines(text.replace("><", ">\n<").splitlines())
    if form == "text":
        return {"lines": text.splitlines()}, text
    lines = _triple_lines(text, RDF_FORMS[form])
    return {"triples": len(lines), "digest": _digest(lines)}, "\n".join(lines)


def _digest(value):
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:8]


def _describe_json(value, wording):
    """Gives one digest for each key, so that a new key leaves the recorded ones as they are."""
    value = _neutral(value, wording)
    fields = {}
    _collect_fields(value, "$", (), fields)
    digests = {}
    for path in sorted(fields):
        digests[path] = _digest(fields[path])
    facts = {"json": value, "fields": digests}
    return facts, json.dumps(value, indent=1, ensure_ascii=False)


def _neutral(value, wording, is_wording=False):
    if isinstance(value, dict):
        neutral = {}
        for key, item in value.items():
            if key in VARYING and isinstance(item, str):
                neutral[key] = "VARIES"
            else:
                neutral[key] = _neutral(item, wording, key in wording)
        return neutral
    if isinstance(value, list):
        return [_neutral(item, wording, is_wording) for item in value]
    if isinstance(value, float):
        return round(value, 6)
    if is_wording and isinstance(value, str) and value:
        return "WORDS"
    return value


def _collect_fields(value, path, positions, fields):
    """Gathers the values under each path of keys, each with its positions in the lists above."""
    if isinstance(value, dict):
        if positions or not value:
            fields.setdefault(path, []).append((positions, "object"))
        for key, item in value.items():
            _collect_fields(item, f"{path}.{key}", positions, fields)
    elif isinstance(value, list):
        fields.setdefault(path, []).append((positions, "list", len(value)))
        for position, item in enumerate(value):
            _collect_fields(item, path, (*positions, position), fields)
    else:
        fields.setdefault(path, []).append((positions, "value", value))


def _csv_lines(text, wording):
    header, *rows = csv.reader(io.StringIO(text))
    for row in rows:
        for position, name in enumerate(header):
            if name in wording and row[position]:
                row[position] = "WORDS"
    written = io.StringIO()
    csv.writer(written).writerows([header, *rows])
    return written.getvalue().splitlines()


def _describe_lines(lines):
    text = "\n".join(lines)
    if len(text) <= LONGEST:
        return {"lines": lines}, text
    return {"start": lines[:2], "length": len(lines), "digest": _digest(lines)}, text


def _triple_lines(text, syntax):
    """Lists the triples in order. A blank node is named by what is said of it directly."""
    triples = []
    said_of = {}
    for quad in pyoxigraph.parse(text, syntax):
        value = quad.object
        if quad.predicate.value.endswith(UNRECORDED_OBJECTS):
            value = "UNRECORDED"
        triples.append((quad.subject, quad.predicate, value))
        if not isinstance(value, pyoxigraph.BlankNode):
            said_of.setdefault(quad.subject, []).append(f"{quad.predicate} {value}")

    lines = []
    for triple in triples:
        terms = []
        for term in triple:
            if isinstance(term, pyoxigraph.BlankNode):
                terms.append("_:" + _digest(sorted(said_of.get(term, []))))
            else:
                terms.append(str(term))
        lines.append(" ".join(terms))
    return sorted(lines)


def to_record(facts):
    """Keeps short JSON whole, and only the digests of long JSON."""
    kept = dict(facts)
    if "json" in kept:
        is_short = len(json.dumps(kept["json"])) <= LONGEST
        del kept["fields" if is_short else "json"]
    return kept


def differences(recorded, found, path=""):
    """Says where a recorded key or value is lost or changed. New keys are allowed."""
    faults = []
    if isinstance(recorded, dict) and isinstance(found, dict):
        for key, value in recorded.items():
            if key in found:
                faults += differences(value, found[key], f"{path} {key}")
            else:
                faults.append(f"{path} {key}: is gone")
    elif isinstance(recorded, list) and isinstance(found, list) and len(recorded) == len(found):
        for position, value in enumerate(recorded):
            faults += differences(value, found[position], f"{path} {position}")
    elif type(recorded) is not type(found) or recorded != found:
        faults.append(f"{path}: was {recorded!r}, is now {found!r}")
    return faults
