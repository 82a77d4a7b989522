"""Slow down those who guess passwords."""

import sqlite3
import threading
import time
from pathlib import Path

from kos.limits import Limit

ATTEMPTS = Limit("KOS_LOGIN_ATTEMPTS", 5, "failed log-ins a minute")

SECONDS = 60
#: The staff of a library often share one address, so an address gets more tries than a name.
_NAMES_PER_ADDRESS = 6
# One statement, so that no other process can come between counting and adding.
_ADMIT = """
INSERT INTO attempt SELECT :now, :name, :address
WHERE (SELECT count(*) FROM attempt WHERE name = :name) < :for_name
AND (SELECT count(*) FROM attempt WHERE address = :address) < :for_address
"""


class Throttle:
    """The recent log-in attempts, counted by name and by address."""

    def __init__(self, file: Path | None = None) -> None:
        """Keep the attempts in a file that all of a server's workers share, or else in memory."""
        self._lock = threading.Lock()
        self._db = sqlite3.connect(
            file or ":memory:", timeout=SECONDS, isolation_level=None, check_same_thread=False
        )
        self._db.execute("PRAGMA synchronous = OFF")
        self._db.execute("CREATE TABLE IF NOT EXISTS attempt (time, name, address)")

    def admit(self, name: str, address: str) -> bool:
        """Return whether an attempt may go ahead, and count it.

        It is counted before it is judged, so that many at once gain nothing.
        """
        now, most = time.time(), ATTEMPTS.value
        attempt = {"now": now, "name": name, "address": address}
        limits = {"for_name": most, "for_address": most * _NAMES_PER_ADDRESS}
        with self._lock:
            # The clock may have been set back.
            self._db.execute("DELETE FROM attempt WHERE abs(time - ?) > ?", [now, SECONDS])
            return self._db.execute(_ADMIT, attempt | limits).rowcount == 1

    def forgive(self, name: str) -> None:
        """Forget the attempts under a name, after its editor has logged in."""
        with self._lock:
            self._db.execute("DELETE FROM attempt WHERE name = ?", [name])
