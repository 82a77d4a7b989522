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
from typing import IO

from kos.errors import KosError, LimitError, UnavailableError
from kos.limits import Limit
from kos.processes import PythonProcess
from kos.store.question import TIME, Answer, Question
from kos.store.state import State

MEMORY = Limit("KOS_QUERY_MEMORY_MB", 1024, "MB")
LENGTH = Limit("KOS_QUERY_LENGTH", 100_000, "characters")
WORKERS = Limit("KOS_QUERY_WORKERS", 2, "queries at a time")

_CHECK_SECONDS = 0.05
_QUEUE_SECONDS = 2.0
_WAITING_PER_WORKER = 8

Replies = queue.SimpleQueue[Answer | KosError | None]


def _forward(pipe: IO[bytes], replies: Replies) -> None:
    """None says that the process has ended."""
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
    def __init__(self) -> None:
        code = "from kos.store.worker import serve; serve()"
        self._process = PythonProcess(code, stdin=subprocess.PIPE, start_new_session=True)
        self._replies: Replies = queue.SimpleQueue()
        arguments = (self._process.stdout, self._replies)
        threading.Thread(target=_forward, args=arguments, daemon=True).start()
        self.end = weakref.finalize(self, _end, self._process)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, state: State, question: Question, abandoned: Callable[[], bool]) -> Answer:
        try:
            assert self._process.stdin
            with suppress(BrokenPipeError):  # It has died, and its reply says so.
                pickle.dump((state.backend, question), self._process.stdin)
                self._process.stdin.flush()
            reply = self._wait(abandoned)
        except BaseException:
            self.end()
            raise
        if self._process.megabytes() > MEMORY.value / 2:  # It would count against the next query.
            self.end()
        if isinstance(reply, KosError):
            raise reply
        return reply

    def _wait(self, abandoned: Callable[[], bool]) -> Answer | KosError:
        started = time.monotonic()
        while True:
            with suppress(queue.Empty):
                if reply := self._replies.get(timeout=_CHECK_SECONDS):
                    return reply
                raise LimitError("The query is too deeply nested or too large to be evaluated")
            TIME.check(time.monotonic() - started, "The query's run")
            MEMORY.check(self._process.megabytes(), "The query's memory")
            if abandoned():
                raise UnavailableError("The query was stopped because its client has gone")


class Workers:
    """Processes start on first need or by `warm`. One that was killed or crashed is replaced."""

    def __init__(self) -> None:
        self._count = WORKERS.value
        self._idle: list[_Worker] = []
        self._running = 0
        self._line: deque[object] = deque()
        self._moved = time.monotonic()
        self._changed = threading.Condition()
        #: How many calls of `ask` may be under way, running or waiting. More are refused.
        self.capacity = self._count * (1 + _WAITING_PER_WORKER)

    def warm(self) -> None:
        with self._changed:
            self._idle += [_Worker() for _ in range(self._count - self._running - len(self._idle))]

    def ask(
        self, state: State, question: Question, abandoned: Callable[[], bool] = lambda: False
    ) -> Answer:
        LENGTH.check(len(question.query), "The query")
        worker = self._take_turn()
        try:
            if worker is None or not worker.alive:
                worker = _Worker()
            return worker.ask(state, question, abandoned)
        finally:
            self._give_back(worker)

    def _take_turn(self) -> _Worker | None:
        """First come, first served, for as long as the line keeps moving."""
        busy = UnavailableError("Every query worker is busy. Try again shortly")
        with self._changed:
            if self._running + len(self._line) >= self.capacity:
                raise busy
            self._line.append(ticket := object())
            try:
                while self._running >= self._count or self._line[0] is not ticket:
                    patience = self._moved + _QUEUE_SECONDS - time.monotonic()
                    if patience <= 0 and self._running >= self._count:
                        raise busy
                    self._changed.wait(max(patience, _CHECK_SECONDS))
            finally:
                self._line.remove(ticket)
                self._changed.notify_all()
            self._running += 1
            self._moved = time.monotonic()
            return self._idle.pop() if self._idle else None

    def _give_back(self, worker: _Worker | None) -> None:
        with self._changed:
            self._running -= 1
            self._changed.notify_all()
            if worker and worker.alive:
                self._idle.append(worker)
                return
            with suppress(OSError):  # The next query tries again, and reports it.
                self._idle.insert(0, _Worker())
