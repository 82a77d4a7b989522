"""A process that answers queries from outside, and can be killed. `pool` runs it."""

import io
import os
import pickle
import queue
import re
import sys
import threading
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

from pyoxigraph import QueryResultsFormat, QueryTriples, RdfFormat, Store

from kos.errors import KosError
from kos.limits import Limit
from kos.store.engine import OnDisk, reading_store
from kos.store.query.request import Backend, SparqlRequest, SparqlResponse
from kos.store.query.syntax_errors import explain_syntax_error
from kos.vocab import PREFIXES

RESULT_SIZE = Limit("KOS_QUERY_RESULT_MB", 64, "MB")


def _find_syntax_error(query: str, base_iri: str) -> SyntaxError | None:
    """Return a query's syntax error, or None. No call only parses, so it runs on an empty store."""
    try:
        Store().query(query, base_iri=base_iri, prefixes=PREFIXES)
    except SyntaxError as error:
        return error
    except (OSError, RuntimeError):  # It parsed. The real run reports the rest.
        pass
    return None


def _misspell(query: str, keyword: str) -> str:
    """Return the query with a keyword's letters changed wherever they stand.

    The new word is as long, so that positions in messages hold. The query must not have it
    already: with a prefix of that name, `trueSERVICE:x{}` would pass for an object and a group.
    """
    lower = query.lower()
    if keyword not in lower:
        return query
    words = (keyword[0] + "".join(rest) for rest in product("jkqwxz", repeat=len(keyword) - 1))
    word = next((word for word in words if word not in lower), None)
    if word is None:
        raise KosError(f"The query cannot be checked for {keyword.upper()}")

    def respell(found: re.Match[str]) -> str:
        pairs = zip(found[0], word, strict=True)
        return "".join(new.upper() if old.isupper() else new for old, new in pairs)

    return re.sub(keyword, respell, query, flags=re.IGNORECASE | re.ASCII)


def _parse(base_iri: str, query: str) -> str | None:
    """Return the parser's message about a query, or None. No SERVICE in it can be called."""
    error = _find_syntax_error(_misspell(query, "service"), base_iri)
    return error.msg if error else None


def _refuse_service(request: SparqlRequest) -> None:
    """Raise `KosError` if the query uses SERVICE.

    The parser decides: if the query parses with `service` misspelt, none was the keyword.
    """
    query = request.query
    misspelt = _misspell(query, "service")
    if misspelt == query or not (error := _find_syntax_error(misspelt, request.base_iri)):
        return
    as_graph = re.sub(r"service(\s*silent)?", "GRAPH", query, flags=re.I)
    if _find_syntax_error(as_graph, request.base_iri):
        raise error
    raise KosError("SERVICE is not allowed: this endpoint makes no requests of its own")


def _names_graphs(request: SparqlRequest) -> bool:
    """Return whether the query has a FROM, which is so if misspelling that breaks it."""
    misspelt = _misspell(request.query, "from")
    return misspelt != request.query and bool(_find_syntax_error(misspelt, request.base_iri))


class _Capped(io.BytesIO):
    """A buffer that raises `LimitError` when a result grows too large."""

    def __init__(self) -> None:
        super().__init__()
        self._room = RESULT_SIZE.value * 1_000_000

    def write(self, data: Any) -> int:
        """Add bytes to the result, unless it would then pass the limit."""
        if self.tell() + len(data) > self._room:
            raise RESULT_SIZE.make_error("The result")
        return super().write(data)


def answer(backend: Backend, request: SparqlRequest) -> SparqlResponse:
    """Return the response to a request, after refusing one that uses SERVICE."""
    _refuse_service(request)
    if isinstance(backend, OnDisk) and backend.path:
        with reading_store(backend.path):
            return _evaluate(backend, request)
    return _evaluate(backend, request)


def _evaluate(backend: Backend, request: SparqlRequest) -> SparqlResponse:
    result = backend.query(request, _names_graphs(request))
    body = _Capped()
    if isinstance(result, QueryTriples):
        result.serialize(body, RdfFormat.from_media_type(request.graph_type))
        return SparqlResponse(request.graph_type, body.getvalue())
    result.serialize(body, QueryResultsFormat.from_media_type(request.results_type))
    return SparqlResponse(request.results_type, body.getvalue())


def reply_to(backend: Backend, request: SparqlRequest) -> SparqlResponse:
    """Return the response to a request, and raise `KosError` for whatever is wrong with it."""
    try:
        return answer(backend, request)
    except SyntaxError as error:
        message = explain_syntax_error(request.query, error.msg, partial(_parse, request.base_iri))
        raise KosError(message) from None
    except (OSError, RuntimeError, ValueError) as error:
        raise KosError(f"The query could not be evaluated: {error}") from None


def serve() -> None:
    """Run the pickled tasks from standard input, and write their results to standard output."""
    tasks: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()

    def listen() -> None:
        # On a thread, so that even a runaway query ends when the server has gone.
        try:
            while True:
                tasks.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            pickle.dump(tasks.get()(), sys.stdout.buffer)
        except KosError as error:
            pickle.dump(error, sys.stdout.buffer)
        sys.stdout.buffer.flush()
