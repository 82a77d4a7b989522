"""Requests to an outside SPARQL 1.1 server, and the signs that it cut an answer short."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.parse import unquote, urlsplit

from SPARQLWrapper import BASIC, DIGEST, INSERT, POST, SELECT, SPARQLWrapper
from SPARQLWrapper.SPARQLExceptions import SPARQLWrapperException

from kos.errors import KosError, UnavailableError

RESULTS = "application/sparql-results+json"


@dataclass(frozen=True)
class Reply:
    """The answer of an outside engine to a query."""

    media_type: str
    body: bytes
    #: Where Virtuoso says that it cut the result, the number of rows that it gave.
    cut_at: int | None


def _remove_credentials(url: str) -> str:
    """Return a URL without its user and password. Raises `KosError` if it is not for HTTP."""
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()
    except ValueError:
        pass
    # The text is not repeated: it may hold a password.
    raise KosError("The engine's address must be a URL like http://localhost:8890/sparql")


@dataclass
class Endpoint:
    """An outside engine's addresses for queries and updates, with the credentials for them."""

    query_url: str = field(repr=False)
    update_url: str = field(repr=False)
    user: str | None = field(default=None, repr=False)
    password: str | None = field(default=None, repr=False)
    #: The scheme and realm that each URL asked for, once it has refused us.
    _challenges: dict[bool, tuple[str, str]] = field(default_factory=dict, repr=False)
    _is_virtuoso: bool = False

    @staticmethod
    def at(
        url: str,
        update_url: str | None = None,
        user: str | None = None,
        password: str | None = None,
    ) -> "Endpoint":
        """Return the endpoint at these URLs. Credentials in a URL are taken out of it and used."""
        for_queries, for_updates = (
            _remove_credentials(url),
            _remove_credentials(update_url or url),
        )
        for parts in map(urlsplit, (url, update_url or url)):
            user = user or (parts.username and unquote(parts.username))
            password = password or (parts.password and unquote(parts.password))
        return Endpoint(for_queries, for_updates, user, password)

    def query(
        self,
        text: str,
        seconds: int,
        accept: str | None = None,
        dataset: Iterable[tuple[str, str]] = (),
    ) -> Reply:
        """Send a query, and return the reply. `dataset` holds the protocol's graph parameters."""
        client = self._make_client(text, SELECT, seconds, accept or RESULTS)
        for name, graph in dataset:
            client.addParameter(name, graph)
        return self._send(client)

    def update(self, text: str, seconds: int) -> None:
        """Send an update. Its operations are one transaction, if the engine has transactions."""
        client = self._make_client(text, INSERT, seconds, "*/*")
        if self._is_virtuoso:  # It would commit row by row.
            client.addParameter("log-enable", "1")
        self._send(client)

    def _make_client(self, text: str, form: str, seconds: int, accept: str) -> SPARQLWrapper:
        client = SPARQLWrapper(self.query_url, self.update_url, agent="kos")
        client.setMethod(POST)
        client.setOnlyConneg(True)
        client.addCustomHttpHeader("Accept", accept)
        client.setTimeout(seconds)
        client.setQuery(text)
        client.queryType = form  # Its own guess could send a query as an update.
        return client

    def _send(self, client: SPARQLWrapper) -> Reply:
        """Send a request, and once more with credentials if the engine asks for them."""
        writes = client.isSparqlUpdateRequest()
        challenge = self._challenges.get(writes)
        if challenge and self.user:
            client.setHTTPAuth(challenge[0])
            client.setCredentials(self.user, self.password or "", challenge[1])
        try:
            with client.query().response as response:
                headers, body = response.headers, response.read()
        except (SPARQLWrapperException, HTTPError) as error:
            refusal = error if isinstance(error, HTTPError) else error.__context__
            assert isinstance(refusal, HTTPError)
            if refusal.code == 401 and self.user and not challenge:
                self._challenges[writes] = _parse_challenge(
                    refusal.headers.get("WWW-Authenticate", "")
                )
                return self._send(client)
            raise _explain_refusal(refusal.code, str(error)) from None
        except (OSError, HTTPException, ValueError) as error:
            cause = getattr(error, "reason", error)
            raise UnavailableError(f"The SPARQL engine does not answer ({cause})") from None
        self._is_virtuoso = headers.get("Server", "").startswith("Virtuoso")
        if headers.get("X-SQL-State") == "S1TAT":
            raise UnavailableError(
                "The SPARQL engine ran out of time and gave only part of a result"
            )
        cut = headers.get("X-SPARQL-MaxRows", "")
        return Reply(headers.get_content_type(), body, int(cut) if cut.isdecimal() else None)


def _parse_challenge(header: str) -> tuple[str, str]:
    """Return the authentication scheme and the realm that a WWW-Authenticate header asks for."""
    realm = re.search(r'realm="([^"]*)"', header)
    return DIGEST if header.lower().startswith("digest") else BASIC, realm[1] if realm else ""


def _explain_refusal(status: int, message: str) -> KosError:
    """Return the error for a request that the engine answered with this status."""
    if status in (401, 403):
        return UnavailableError(
            "The SPARQL engine refused our credentials. Set KOS_ENGINE_USER and KOS_ENGINE_PASSWORD"
        )
    # SPARQLWrapper quotes the body as Python does bytes. Its first line gives the cause.
    said = re.search(r"Response:\s*b.(.{1,300}?)(?:\\n|.$)", message)
    text = f"The SPARQL engine answered with status {status}" + (f": {said[1]}" if said else "")
    return KosError(text) if status == 400 else UnavailableError(text)
