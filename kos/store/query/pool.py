"""Queries from outside run in warm processes, because Oxigraph cannot stop one in its own."""

import pickle
import queue
import subprocess
import threading
import time
import weakref
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import IO, Any, TypeVar, cast

from kos.errors import KosError, LimitError, UnavailableError
from kos.limits import Limit
from kos.processes import PythonProcess
from kos.store.query.process import reply_to
from kos.store.query.request import TIME, SparqlRequest, SparqlResponse
from kos.store.state import State

T = TypeVar("T")

MEMORY = Limit("KOS_QUERY_MEMORY_MB", 1024, "MB")
LENGTH = Limit("KOS_QUERY_LENGTH", 100_000, "characters")
WORKERS = Limit("KOS_QUERY_WORKERS", 2, "queries at a time")
WAIT = Limit("KOS_QUERY_WAIT_SECONDS", 5, "seconds")

Replies = queue.SimpleQueue[Any]


@dataclass(frozen=True)
class WorkLimits:
    """The limits on one kind of work that runs in workers, such as queries."""

    #: What messages call one piece of it.
    name: str
    workers: Limit
    time: Limit
    memory: Limit
    #: How long a caller waits for a free worker.
    wait: Limit
    #: The message for when the process dies.
    crash: str


QUERIES = WorkLimits(
    "query",
    WORKERS,
    TIME,
    MEMORY,
    WAIT,
    "The query is too deeply nested or too large to be evaluated",
)


def _forward(pipe: IO[bytes], replies: Replies) -> None:
    """Put each reply of a process into the queue, and then None when the process has ended."""
    with pipe, suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            replies.put(pickle.load(pipe))
    replies.put(None)


def _end(process: PythonProcess) -> None:
    process.end()
    with suppress(OSError):
        assert process.stdin
        process.stdin.close()


class _Worker:
    """One process that runs tasks, one at a time."""

    def __init__(self) -> None:
        code = "from kos.store.query.process import serve; serve()"
        self._process = PythonProcess(code, stdin=subprocess.PIPE, start_new_session=True)
        self._replies: Replies = queue.SimpleQueue()
        arguments = (self._process.stdout, self._replies)
        threading.Thread(target=_forward, args=arguments, daemon=True).start()
        self.end = weakref.finalize(self, _end, self._process)

    @property
    def alive(self) -> bool:
        """Whether the process is still running."""
        return self._process.poll() is None

    def run(self, task: Callable[[], T], limits: WorkLimits, abandoned: Callable[[], bool]) -> T:
        """Return the result of a task. If it passes a limit or is abandoned, end the process."""
        try:
            assert self._process.stdin
            with suppress(BrokenPipeError):  # It has died, and its reply says so.
                pickle.dump(task, self._process.stdin)
                self._process.stdin.flush()
            reply = self._wait(limits, abandoned)
        except BaseException:
            self.end()
            raise
        # What it holds would count against the next task.
        if self._process.megabytes() > limits.memory.value / 2:
            self.end()
        if isinstance(reply, KosError):
            raise reply
        return cast(T, reply)

    def _wait(self, limits: WorkLimits, abandoned: Callable[[], bool]) -> object:
        started = time.monotonic()

        def wait(seconds: float) -> object:
            with suppress(queue.Empty):
                reply = self._replies.get(timeout=seconds)
                if reply is None:
                    raise LimitError(limits.crash)
                return reply
            limits.time.check(time.monotonic() - started, f"The {limits.name}'s run")
            if abandoned():
                raise UnavailableError(f"The {limits.name} was stopped because its client has gone")
            return None

        return self._process.watch(wait, limits.memory, f"The {limits.name}'s memory")


class Workers:
    """A pool of processes, started on first need or by `warm`. One that has died is replaced."""

    def __init__(self, limits: WorkLimits = QUERIES) -> None:
        self._limits, self._count = limits, limits.workers.value
        self._idle: list[_Worker] = []
        self._running = 0
        #: The callers who wait. Setting the event of one hands it a place.
        self._line: deque[threading.Event] = deque()
        self._lock = threading.Lock()

    def warm(self) -> None:
        """Start all the processes now, so that no query waits for that."""
        with self._lock:
            self._idle += [_Worker() for _ in range(self._count - self._running - len(self._idle))]

    def ask(
        self, state: State, request: SparqlRequest, abandoned: Callable[[], bool] = lambda: False
    ) -> SparqlResponse:
        """Return the response to a query. It is stopped once `abandoned` returns true."""
        LENGTH.check(len(request.query), "The query")
        return self.run(partial(reply_to, state.backend, request), abandoned)

    def run(self, task: Callable[[], T], abandoned: Callable[[], bool] = lambda: False) -> T:
        """Call `task` in a worker. It and its result, which is not None, travel by pickle."""
        worker = self._take_turn()
        try:
            if worker is None or not worker.alive:
                worker = _Worker()
            return worker.run(task, self._limits, abandoned)
        finally:
            self._give_back(worker)

    def _take_turn(self) -> _Worker | None:
        """Wait in line for a free place, and return an idle worker if there is one.

        Raises `UnavailableError` if the wait is too long.
        """
        turn, seconds = threading.Event(), self._limits.wait.value
        with self._lock:
            if self._running < self._count:
                self._running += 1
                turn.set()
            else:
                self._line.append(turn)
        turn.wait(seconds)
        with self._lock:
            if turn.is_set():
                return self._idle.pop() if self._idle else None
            self._line.remove(turn)
        raise UnavailableError(f"Every {self._limits.name} worker is busy. Try again shortly")

    def _give_back(self, worker: _Worker | None) -> None:
        """Put back a worker, or a new one if it has died, and hand its place to the next caller."""
        with self._lock:
            if worker and worker.alive:
                self._idle.append(worker)
            else:
                with suppress(OSError):  # The next query tries again, and reports it.
                    self._idle.insert(0, _Worker())
            if self._line:
                self._line.popleft().set()
            else:
                self._running -= 1
