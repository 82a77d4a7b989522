"""Slow down those who guess passwords."""

import threading
import time
from collections import Counter, deque

from kos.limits import Limit

ATTEMPTS = Limit("KOS_LOGIN_ATTEMPTS", 5, "failed log-ins a minute")

SECONDS = 60
#: The staff of a library often share one address, so an address gets more tries than a name.
_NAMES_PER_ADDRESS = 6


class Throttle:
    """The recent log-in attempts, counted by name and by address."""

    def __init__(self) -> None:
        self._attempts: deque[tuple[float, str, str]] = deque()
        self._lock = threading.Lock()

    def admit(self, name: str, address: str) -> bool:
        """Return whether an attempt may go ahead, and count it.

        It is counted before it is judged, so that many at once gain nothing.
        """
        now = time.monotonic()
        with self._lock:
            while self._attempts and self._attempts[0][0] < now - SECONDS:
                self._attempts.popleft()
            names = Counter(attempt[1] for attempt in self._attempts)
            addresses = Counter(attempt[2] for attempt in self._attempts)
            most = ATTEMPTS.value
            if names[name] >= most or addresses[address] >= most * _NAMES_PER_ADDRESS:
                return False
            self._attempts.append((now, name, address))
            return True

    def forgive(self, name: str) -> None:
        """Forget the attempts under a name, after its editor has logged in."""
        with self._lock:
            self._attempts = deque(attempt for attempt in self._attempts if attempt[1] != name)
