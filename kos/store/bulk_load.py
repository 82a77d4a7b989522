"""Streaming N-Triples into a store, on other threads while the caller makes more."""

from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor, wait

from pyoxigraph import NamedNode, RdfFormat, Store

from kos.store.triples import put_in_graph

#: Batches grow from the first size to the last, in bytes. Small ones load more quickly, and large
#: ones spare a large store merging its files again and again. Each takes ten times that in memory.
_FIRST_BATCH, _GROWTH, _LAST_BATCH = 16_000_000, 1_500_000, 56_000_000
#: Below this, a transaction is quicker than the bulk loader and leaves fewer files.
_BULK = 600_000
_THREADS = 2


class Loader:
    """Loads text, which is parsed without the Python lock that making quads would hold."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self._waiting: list[bytes] = []
        self._size, self._batch = 0, _FIRST_BATCH
        self._pool = ThreadPoolExecutor(_THREADS)
        self._running: deque[Future[None]] = deque()

    def add(self, graph: NamedNode, triples: str) -> None:
        """Queue N-Triples from `kos.store.triples` for a graph. A full batch begins to load."""
        self._waiting.append(put_in_graph(triples, graph).encode())
        self._size += len(triples)
        if self._size >= self._batch:
            self._batch = min(self._batch + _GROWTH, _LAST_BATCH)
            self.start()

    def start(self) -> None:
        """Begin to load the text that is waiting."""
        # More of the small batches may queue, so that a scheme is indexed while it loads.
        while len(self._running) >= _THREADS * _LAST_BATCH // self._batch:
            self._running.popleft().result()
        if self._size:
            load = self.store.bulk_load if self._size >= _BULK else self.store.load
            quads = b"".join(self._waiting)
            self._waiting.clear()
            self._size = 0
            self._running.append(self._pool.submit(load, quads, RdfFormat.N_QUADS, lenient=True))

    def merge(self) -> None:
        """Have the store merge its files after the running loads, so that it reads faster."""
        store, loads = self.store, list(self._running)

        def after_loads() -> None:
            wait(loads)
            store.optimize()

        self._running.append(self._pool.submit(after_loads))

    def wait(self) -> None:
        """Wait until all that was added is in the store."""
        self.start()
        while self._running:
            self._running.popleft().result()

    def close(self) -> None:
        """Cancel the loads that have not begun, and let go of the store's files."""
        self._pool.shutdown(cancel_futures=True)
        self.store = Store()
