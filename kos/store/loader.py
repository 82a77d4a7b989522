"""Streaming N-Triples into a store, on other threads while the caller makes more."""

from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor

from pyoxigraph import NamedNode, RdfFormat, Store

#: About 150,000 triples. Smaller batches leave more files for readers to search.
_BATCH_CHARACTERS = 24_000_000
#: Below this, a transaction is quicker than the bulk loader and leaves fewer files.
_BULK_CHARACTERS = 800_000
_THREADS = 2


class Loader:
    """Text is parsed without Python's lock, which building quads one by one would hold."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self._waiting: list[str] = []
        self._size = 0
        self._pool = ThreadPoolExecutor(_THREADS)
        self._running: deque[Future[None]] = deque()

    def add(self, graph: NamedNode, triples: str) -> None:
        """Each line of `triples` ends in a space, a point and a line feed."""
        quads = triples.replace(" .\n", f" {graph} .\n")
        self._waiting.append(quads)
        self._size += len(quads)
        if self._size >= _BATCH_CHARACTERS:
            self.start()

    def start(self) -> None:
        """Begins to load what is waiting."""
        while len(self._running) >= _THREADS:
            self._running.popleft().result()
        if self._waiting:
            load = self.store.bulk_load if self._size >= _BULK_CHARACTERS else self.store.load
            batch = "".join(self._waiting).encode()
            self._waiting, self._size = [], 0
            self._running.append(self._pool.submit(load, batch, RdfFormat.N_QUADS, lenient=True))

    def wait(self) -> None:
        """Until all that was added is in the store."""
        self.start()
        while self._running:
            self._running.popleft().result()

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)
        self.store = Store()
