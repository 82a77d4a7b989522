"""How many requests a server answers when several clients ask at once."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import cycle

from benchmarks.bench import Bench
from benchmarks.measurement import Client, Comparison, Remark, Results
from kos.notation.ddc import insert_point

_QUERY = "/sparql?query=SELECT+*+%7B+GRAPH+%3Fg+%7B+%3Fs+%3Fp+%3Fo+%7D+%7D+LIMIT+10"


def _ask_at_once(port: int, clients: int, paths: list[str], seconds: float) -> tuple[int, int]:
    """Have each client ask for the paths in turn, and return how many were answered and refused."""
    end = time.perf_counter() + seconds

    def ask(_: int) -> tuple[int, int]:
        answered = refused = 0
        with closing(Client(port)) as client:
            for path in cycle(paths):
                try:
                    client.get(path)
                    answered += 1
                except RuntimeError:
                    refused += 1
                if time.perf_counter() > end:
                    break
        return answered, refused

    with ThreadPoolExecutor(clients) as pool:
        answered, refused = zip(*pool.map(ask, range(clients)), strict=True)
    return sum(answered), sum(refused)


def _time_page(port: int, clients: int, paths: list[str], seconds: float) -> float:
    """Return the seconds that pass for each page that is answered."""
    _ask_at_once(port, 8, paths, seconds / 2)  # So that every worker has opened its indexes.
    start = time.perf_counter()
    answered, _ = _ask_at_once(port, clients, paths, seconds)
    return (time.perf_counter() - start) / answered


def compare_clients(bench: Bench) -> Results:
    """Compare the time for each page under many clients, and with two workers."""
    folder, seconds = bench.with_skos[0].folder, max(0.2, min(5, 50 * bench.size))
    cached = [f"/browse/full/{insert_point(digits)}" for digits in list(bench.edition.parents)[:20]]
    rendered = [f"{path}?again" for path in cached]  # A page with a parameter is not cached.
    with bench.serve(folder) as kos:
        for kind, paths in (("A cached page", cached), ("A class page", rendered)):
            one, eight = (_time_page(kos.port, clients, paths, seconds) for clients in (1, 8))
            yield Comparison(f"{kind}, 8 clients", "1 client", eight, one, at_most=1)
        answered, refused = _ask_at_once(kos.port, 64, [_QUERY], seconds)
        yield Remark(f"Quick queries from 64 clients: {answered:,} answered, {refused:,} refused")
    with bench.serve(folder, "--workers=2") as kos:
        two = _time_page(kos.port, 8, rendered, seconds)
    yield Comparison("A class page, 8 clients, 2 workers", "1 worker", two, eight, at_most=1 / 1.7)
