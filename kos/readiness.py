"""Builds the indexes that pages read before a reader asks for one, and tells when that is done."""

import logging
import threading
from collections.abc import Iterator

from kos.catalogue.catalogue import list_catalogues
from kos.catalogue.index import dewey_index
from kos.catalogue.index.word_index import WordIndex
from kos.errors import KosError
from kos.schemes.index.tables import CLASSES
from kos.schemes.scheme import KIND as SCHEME
from kos.shelving.for_readers import list_first_class_orders
from kos.store.derived.sqlite import Index
from kos.store.state import State
from kos.udc.search import index as compounds


def list_catalogue_indexes(state: State) -> Iterator[Index]:
    """Yield each index of the catalogues that pages read. A new kind is added here."""
    for catalogue in list_catalogues(state):
        yield catalogue.index
        yield WordIndex(catalogue).index
    for numbers in compounds.open_indexes(state):
        yield numbers.index
    for order in list_first_class_orders(state):
        yield order.index
    yield from dewey_index.open_indexes(state)


def _list_indexes(state: State) -> Iterator[Index]:
    for scheme in state.datasets(SCHEME):
        yield state.index(CLASSES, scheme)
    yield from list_catalogue_indexes(state)


def build_indexes(state: State) -> None:
    """Build those of a state's indexes that pages read and that are missing."""
    for index in _list_indexes(state):
        index.ensure_built()


class Readiness:
    """Builds a server's missing indexes in the background, for one state at a time."""

    def __init__(self) -> None:
        self._building = threading.Lock()

    def prepare(self, state: State) -> bool:
        """Return whether a state has the indexes that pages read. If not, begin to build them."""
        if all(index.is_built for index in _list_indexes(state)):
            return True
        if self._building.acquire(blocking=False):
            threading.Thread(target=self._build, args=[state], daemon=True).start()
        return False

    def _build(self, state: State) -> None:
        try:
            build_indexes(state)
        except KosError as error:  # The next call of `prepare` tries again.
            logging.getLogger(__name__).warning("The indexes could not be built: %s", error)
        finally:
            self._building.release()
