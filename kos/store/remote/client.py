"""Requests to an outside SPARQL 1.1 server, and the signs that it cut an answer short."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.parse import unquote, urlsplit

from SPARQLWrapper import BASIC, DIGEST, POST, SELECT, SPARQLWrapper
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
    #: Whether the last answer to a query came from Virtuoso.
    is_virtuoso: bool = False
    #: The scheme and realm that the engine asked for, once it has refused a query.
    _challenge: tuple[str, str] | None = field(default=None, repr=False)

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
        client = SPARQLWrapper(self.query_url, agent="kos")
        client.setMethod(POST)
        client.setOnlyConneg(True)
        client.addCustomHttpHeader("Accept", accept or RESULTS)
        client.setTimeout(seconds)
        client.setQuery(text)
        client.queryType = SELECT  # Its own guess could send a query as an update.
        for name, graph in dataset:
            client.addParameter(name, graph)
        return self._send(client)

    def _send(self, client: SPARQLWrapper) -> Reply:
        """Send a request, and once more with credentials if the engine asks for them."""
        challenge = self._challenge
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
                self._challenge = _parse_challenge(refusal.headers.get("WWW-Authenticate", ""))
                return self._send(client)
            # SPARQLWrapper quotes the body as Python does bytes. Its first line gives the cause.
            said = re.search(r"Response:\s*b.(.{1,300}?)(?:\\n|.$)", str(error))
            raise _explain_refusal(refusal.code, said[1] if said else "") from None
        except (OSError, HTTPException, ValueError) as error:
            cause = getattr(error, "reason", error)
            raise UnavailableError(f"The SPARQL engine does not answer ({cause})") from None
        self.is_virtuoso = headers.get("Server", "").startswith("Virtuoso")
        if headers.get("X-SQL-State") == "S1TAT":
            raise UnavailableError(
                "The SPARQL engine ran out of time and gave only part of a result"
            )
        cut = headers.get("X-SPARQL-MaxRows", "")
        return Reply(headers.get_content_type(), body, int(cut) if cut.isdecimal() else None)


class Updater:
    """Sends updates over one open connection. SPARQLWrapper takes four times as long for each."""

    def __init__(self, endpoint: Endpoint, seconds: int) -> None:
        import requests  # Query workers import this module, and never update.

        self._endpoint, self._seconds = endpoint, seconds
        self._session = requests.Session()
        self._session.headers["User-Agent"] = "kos"
        self._session.headers["Content-Type"] = "application/sparql-update"

    def update(self, text: str) -> None:
        """Send an update. Its operations are one transaction, if the engine has transactions."""
        from requests.auth import HTTPBasicAuth, HTTPDigestAuth

        endpoint, session = self._endpoint, self._session
        try:
            response = session.post(
                endpoint.update_url,
                text.encode(),
                # Virtuoso would commit row by row.
                params={"log-enable": "1"} if endpoint.is_virtuoso else {},
                timeout=self._seconds,
                allow_redirects=False,  # A redirected POST becomes a GET, which changes nothing.
            )
        except OSError as error:
            cause = type(error).__name__  # Its message holds the address.
            raise UnavailableError(f"The SPARQL engine does not answer ({cause})") from None
        if response.status_code == 401 and endpoint.user and not session.auth:
            scheme, _ = _parse_challenge(response.headers.get("WWW-Authenticate", ""))
            if scheme == DIGEST:
                session.auth = HTTPDigestAuth(endpoint.user, endpoint.password or "")
            else:
                session.auth = HTTPBasicAuth(
                    endpoint.user.encode(), (endpoint.password or "").encode()
                )
            return self.update(text)
        if response.status_code >= 300:
            raise _explain_refusal(response.status_code, response.text.partition("\n")[0][:300])

    def close(self) -> None:
        """Close the connection."""
        self._session.close()


def _parse_challenge(header: str) -> tuple[str, str]:
    """Return the authentication scheme and the realm that a WWW-Authenticate header asks for."""
    realm = re.search(r'realm="([^"]*)"', header)
    return DIGEST if header.lower().startswith("digest") else BASIC, realm[1] if realm else ""


def _explain_refusal(status: int, cause: str) -> KosError:
    """Return the error for a request that the engine answered with this status."""
    if status in (401, 403):
        return UnavailableError(
            "The SPARQL engine refused our credentials. Set KOS_ENGINE_USER and KOS_ENGINE_PASSWORD"
        )
    text = f"The SPARQL engine answered with status {status}" + (f": {cause}" if cause else "")
    return KosError(text) if status == 400 else UnavailableError(text)
