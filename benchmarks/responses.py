"""What a user waits for at a prompt or in a browser."""

import json
import random
import sys
from contextlib import AbstractContextManager
from functools import partial
from statistics import median
from urllib.parse import urlencode

from benchmarks.bench import Bench
from benchmarks.measurement import Client, Note, Results, Row, in_turn, program, rounded, serving
from kos.notation.ddc import insert_point

_JSON = "application/sparql-results+json"
_PREFIX = "PREFIX skos: <http://www.w3.org/2004/02/skos/core#> "
_CONTAINS = """SELECT DISTINCT ?class ?label { GRAPH ?g {
    { ?class skos:prefLabel ?label } UNION { ?class skos:altLabel ?label }
    FILTER CONTAINS(LCASE(?label), "%s") } } ORDER BY ?label LIMIT 50"""
_QUERIES = {
    "a subtree": """SELECT ?class ?label { GRAPH ?g {
        VALUES ?number { "020" "030" "040" "050" } ?top skos:notation ?number .
        ?class skos:broader+ ?top . ?class skos:prefLabel ?label } }""",
    "a count": "SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?class skos:altLabel ?label } }",
    "all captions": "SELECT ?class ?label { GRAPH ?g { ?class skos:prefLabel ?label } }",
}


def _oxigraph(bench: Bench) -> AbstractContextManager[Client]:
    serve = [program("oxigraph"), "serve", "--location", bench.oxigraph_with_skos[0].folder]
    return serving(lambda port: [*serve, f"--bind=127.0.0.1:{port}"])


def _asking(path: str, query: str) -> str:
    return f"{path}?{urlencode({'query': _PREFIX + query})}"


def search(bench: Bench) -> Results:
    """Common words, rare ones and beginnings of words. None is asked for twice."""
    words = bench.edition.words
    typed = iter([word for n in range(99) for word in (words[n], words[n * 40], words[n + 99][:4])])
    with bench.serve(bench.with_skos[0].folder) as kos, _oxigraph(bench) as oxigraph:
        assert json.loads(kos.get(f"/api/search?scheme=full&q={next(typed)}"))
        asked = [next(typed) for _ in range(7 * bench.runs)]
        ours = median(kos.time(f"/api/search?scheme=full&q={word}") for word in asked)
        theirs = median(oxigraph.time(_asking("/query", _CONTAINS % word)) for word in asked)
    yield Row("Label search", "`CONTAINS` in `oxigraph serve`", ours, theirs, at_most=1 / 20)


def sparql(bench: Bench) -> Results:
    with bench.serve(bench.with_skos[0].folder) as kos, _oxigraph(bench) as oxigraph:
        for name, query in _QUERIES.items():
            sides = [(kos, _asking("/sparql", query)), (oxigraph, _asking("/query", query))]
            answers = [json.loads(client.get(path, _JSON)) for client, path in sides]
            assert len({len(answer["results"]["bindings"]) for answer in answers}) == 1
            times = in_turn(3 * bench.runs, *(partial(c.time, path, _JSON) for c, path in sides))
            yield Row(f"`/sparql`, {name}", "`oxigraph serve`", *times, at_most=1.5)


def _viewing(kos: Client, classes: list[str]) -> list[float]:
    paths = (f"/browse/full/{insert_point(digits)}" for digits in classes)
    return in_turn(len(classes), lambda: kos.time(next(paths)), partial(kos.time, "/health"))


def _pages(bench: Bench) -> Results:
    parents = bench.edition.parents
    tops = [digits for digits, parent in parents.items() if not parent]
    others = random.Random(1).sample(
        list(parents)[len(tops) :], min(20 * bench.runs, len(parents) // 2)
    )
    with bench.serve(bench.with_documents.folder) as kos:
        cold = kos.time(f"/browse/full/{insert_point(others.pop())}")
        yield Note(f"A server's first class page, {bench.classes:,} classes: {rounded(cold)} s")
        for kind, classes in (("any class", others), ("a top class", tops)):
            work = f"Page of {kind}, {bench.documents:,} documents"
            yield Row(f"{work}, first view", "`/health`", *_viewing(kos, classes), at_most=8)
        work = f"Those pages again, {bench.documents:,} documents"
        yield Row(work, "`/health`", *_viewing(kos, others + tops), at_most=8)


def page(bench: Bench) -> Results:
    yield from _pages(bench)
    yield from _pages(bench.tenth)


def start(bench: Bench) -> Results:
    commands = [program("kos"), "--help"], [sys.executable, "-c", "import click"]
    times = in_turn(7 * bench.runs, *(partial(bench.time, command) for command in commands))
    yield Row("`kos --help`", "`import click`", *times, at_most=3)
