"""What a user waits for at a prompt or in a browser."""

import json
import random
import sys
from contextlib import AbstractContextManager
from functools import partial
from statistics import median
from urllib.parse import urlencode

from benchmarks.bench import Bench
from benchmarks.measurement import (
    Client,
    Comparison,
    Remark,
    Results,
    find_program,
    format_figure,
    measure_in_turn,
    run_server,
)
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


def _serve_oxigraph(bench: Bench) -> AbstractContextManager[Client]:
    serve = [find_program("oxigraph"), "serve", "--location", bench.oxigraph_with_skos[0].folder]
    return run_server(lambda port: [*serve, f"--bind=127.0.0.1:{port}"])


def _make_query_path(path: str, query: str) -> str:
    return f"{path}?{urlencode({'query': _PREFIX + query})}"


def compare_search(bench: Bench) -> Results:
    """Compare label search with `CONTAINS` in Oxigraph.

    It asks for common words, rare ones and beginnings of words, and for none twice.
    """
    words = bench.edition.words
    typed = iter([word for n in range(99) for word in (words[n], words[n * 40], words[n + 99][:4])])
    with bench.serve(bench.with_skos[0].folder) as kos, _serve_oxigraph(bench) as oxigraph:
        assert json.loads(kos.get(f"/api/search?scheme=full&q={next(typed)}"))
        asked = [next(typed) for _ in range(7 * bench.runs)]
        ours = median(kos.time(f"/api/search?scheme=full&q={word}") for word in asked)
        theirs = median(
            oxigraph.time(_make_query_path("/query", _CONTAINS % word)) for word in asked
        )
    yield Comparison("Label search", "`CONTAINS` in `oxigraph serve`", ours, theirs, at_most=1 / 20)


def compare_sparql(bench: Bench) -> Results:
    """Compare `/sparql` with Oxigraph's own server on the same queries."""
    with bench.serve(bench.with_skos[0].folder) as kos, _serve_oxigraph(bench) as oxigraph:
        for name, query in _QUERIES.items():
            sides = [
                (kos, _make_query_path("/sparql", query)),
                (oxigraph, _make_query_path("/query", query)),
            ]
            answers = [json.loads(client.get(path, _JSON)) for client, path in sides]
            assert len({len(answer["results"]["bindings"]) for answer in answers}) == 1
            times = measure_in_turn(
                3 * bench.runs, *(partial(c.time, path, _JSON) for c, path in sides)
            )
            yield Comparison(f"`/sparql`, {name}", "`oxigraph serve`", *times, at_most=1.5)


def _time_pages(kos: Client, classes: list[str]) -> list[float]:
    paths = (f"/browse/full/{insert_point(digits)}" for digits in classes)
    return measure_in_turn(
        len(classes), lambda: kos.time(next(paths)), partial(kos.time, "/health")
    )


def _compare_pages_at_size(bench: Bench) -> Results:
    parents = bench.edition.parents
    tops = [digits for digits, parent in parents.items() if not parent]
    others = random.Random(1).sample(
        list(parents)[len(tops) :], min(20 * bench.runs, len(parents) // 2)
    )
    with bench.serve(bench.with_documents.folder) as kos:
        cold = kos.time(f"/browse/full/{insert_point(others.pop())}")
        yield Remark(
            f"A server's first class page, {bench.classes:,} classes: {format_figure(cold)} s"
        )
        for kind, classes in (("any class", others), ("a top class", tops)):
            work = f"Page of {kind}, {bench.documents:,} documents"
            yield Comparison(
                f"{work}, first view", "`/health`", *_time_pages(kos, classes), at_most=8
            )
        work = f"Those pages again, {bench.documents:,} documents"
        yield Comparison(work, "`/health`", *_time_pages(kos, others + tops), at_most=8)


def compare_pages(bench: Bench) -> Results:
    """Compare class pages with `/health`, at full size and at a tenth of it."""
    yield from _compare_pages_at_size(bench)
    yield from _compare_pages_at_size(bench.tenth)


def compare_startup(bench: Bench) -> Results:
    """Compare `kos --help` with a Python that only imports Click."""
    commands = [find_program("kos"), "--help"], [sys.executable, "-c", "import click"]
    times = measure_in_turn(7 * bench.runs, *(partial(bench.time, command) for command in commands))
    yield Comparison("`kos --help`", "`import click`", *times, at_most=3)
