"""Python processes whose memory can be watched."""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import psutil

from kos.limits import Limit

T = TypeVar("T")

_CHECK_SECONDS = 0.02
_PID_BYTES = 8
_SEND_PID = f"import os; os.write(1, b'%0{_PID_BYTES}x' % os.getpid())\n"


class PythonProcess(subprocess.Popen[bytes]):
    """Runs Python code in a new process, with its standard output as a pipe.

    In a virtual environment on Windows, the process that starts is only a launcher, and the
    interpreter is its child. So the interpreter begins by telling its own process ID.
    """

    def __init__(self, code: str, **options: Any) -> None:
        # -P keeps the working directory off the import path.
        command = [sys.executable, "-P", "-c", _SEND_PID + code]
        super().__init__(command, stdout=subprocess.PIPE, **options)
        assert self.stdout
        self._interpreter: psutil.Process | None = None
        # If it has died already, its caller learns that from its output.
        with suppress(ValueError, psutil.NoSuchProcess):
            self._interpreter = psutil.Process(int(os.read(self.stdout.fileno(), _PID_BYTES), 16))

    def megabytes(self) -> float:
        """Return the memory that the interpreter uses, or 0 if it has ended."""
        with suppress(psutil.NoSuchProcess):
            if self._interpreter:
                return self._interpreter.memory_info().rss / 1e6
        return 0

    def watch(self, wait: Callable[[float], T | None], memory: Limit, what: str) -> T:
        """Return the process's reply, or raise `LimitError` if it passes the limit on memory.

        `wait` waits for the reply for so many seconds, and returns None if it has not come.
        `what` names the memory in the error. The caller ends the process.
        """
        while True:
            reply = wait(_CHECK_SECONDS)
            if reply is not None:
                return reply
            memory.check(self.megabytes(), what)

    def end(self) -> None:
        """Kill the interpreter and any launcher, unless they have ended, and wait for that."""
        if self._interpreter and self.poll() is None:
            with suppress(psutil.NoSuchProcess):
                self._interpreter.kill()
        self.kill()
        self.wait()
