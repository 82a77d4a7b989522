"""Timing commands, functions and servers, and the rows of the table that holds the results."""

import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from typing import NamedTuple

Command = Sequence[str | Path]


class UnavailableError(Exception):
    """A comparison lacks its peer or its data."""


@dataclass(frozen=True)
class Comparison:
    """One row of the table: our figure for some work, beside that of a peer."""

    work: str
    beside: str
    ours: float
    theirs: float
    #: The target for ours divided by theirs.
    at_most: float | None = None
    unit: str = "s"

    def format_cells(self) -> list[str]:
        """Return the row's cells as text, marking a target that was missed."""
        ratio, most = self.ours / self.theirs, self.at_most
        target = "" if most is None else f"{most:g}" if most >= 1 else f"1/{1 / most:.3g}"
        missed = " **missed**" * (most is not None and ratio > most)
        times = format_figure(ratio) if ratio >= 0.95 else f"1/{format_figure(1 / ratio)}"
        amounts = map(self._format_amount, (self.ours, self.theirs))
        return [self.work, self.beside, *amounts, times, target + missed]

    def _format_amount(self, value: float) -> str:
        small = self.unit == "s" and value < 1
        return (
            f"{format_figure(value * 1000)} ms" if small else f"{format_figure(value)} {self.unit}"
        )


class Remark(NamedTuple):
    """A figure that is not a comparison, printed below the table."""

    text: str


Results = Iterator[Comparison | Remark]


def format_figure(value: float) -> str:
    """Return a number with fewer decimals the larger it is."""
    return f"{value:,.{0 if value >= 20 else 1 if value >= 2 else 2}f}"


def format_table(rows: Iterable[Comparison]) -> str:
    """Return the comparisons as a Markdown table, aligned for a terminal."""
    lines = [
        ["Work", "Beside", "kos", "Peer", "Ratio", "At most"],
        *(r.format_cells() for r in rows),
    ]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)


class Cost(NamedTuple):
    """What a command took: seconds of waiting and of processor time, and peak memory."""

    waited: float
    processor: float
    megabytes: float
    #: The part of `processor` that the first thread took, or NaN where the system does not say.
    main_thread: float


def find_program(name: str) -> str:
    """Return the path of a program, preferring the one in this Python environment."""
    if found := shutil.which(name, path=Path(sys.executable).parent) or shutil.which(name):
        return found
    raise UnavailableError(f"{name} is not installed")


def measure_command(command: Command) -> Cost:
    """Run a command and return its cost. Raises `RuntimeError` if it fails."""
    timed = [sys.executable, "-IS", Path(__file__).with_name("timed.py"), *command]
    done = subprocess.run(timed, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr[-2000:])
    return Cost(*map(float, done.stdout.split()))


def time_call(work: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> float:
    """Call `work`, and return the seconds that it took."""
    start = clock()
    work()
    return clock() - start


def measure_in_turn(runs: int, *measures: Callable[[], float]) -> list[float]:
    """Return the median of each measure. They take turns, so a busy moment slows all alike."""
    taken = [[measure() for measure in measures] for _ in range(runs)]
    return [median(values) for values in zip(*taken, strict=True)]


class Client:
    """An HTTP client with one connection to a local server, which stays open."""

    def __init__(self, port: int) -> None:
        self.port = port
        self._connection = HTTPConnection("127.0.0.1", port)

    def get(self, path: str, accept: str = "*/*") -> bytes:
        """Return the body of a response. Raises `RuntimeError` unless its status is 200."""
        self._connection.request("GET", path, headers={"Accept": accept})
        response = self._connection.getresponse()
        body = response.read()
        if response.status != 200:
            raise RuntimeError(f"{path} gave {response.status}: {body[:500]!r}")
        return body

    def time(self, path: str, accept: str = "*/*") -> float:
        """Return the seconds that one request takes."""
        return time_call(lambda: self.get(path, accept))

    def close(self) -> None:
        """Close the connection."""
        self._connection.close()


@contextmanager
def run_server(command: Callable[[int], Command]) -> Iterator[Client]:
    """Run a server and yield a client for it. `command` is given a free local port."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command(port), stdout=quiet, stderr=quiet) as server:
        try:
            while not _listens(port):
                if server.poll() is not None:
                    raise RuntimeError(f"{command(port)} did not start")
                time.sleep(0.05)
            with closing(Client(port)) as client:
                yield client
        finally:
            server.terminate()


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
