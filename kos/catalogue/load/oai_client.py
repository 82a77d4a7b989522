"""Requests to an OAI-PMH repository, each repeated until it is answered in full.

Scythe gives the connection and raises the protocol's errors. Its own retries and paging are not
used: they fail on a date in Retry-After and on an error in plain text, and take a page that was cut
short for the last one.
"""

import html
import re
import time
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

import httpx2
from oaipmh_scythe import HTTPConfig, Scythe, exceptions
from oaipmh_scythe.response import OAIResponse

from kos.errors import InputError, KosError, UnavailableError
from kos.limits import Limit
from kos.progress import Report

TIMEOUT = Limit("KOS_HARVEST_SECONDS", 120, "seconds")
RETRIES = Limit("KOS_HARVEST_RETRIES", 5, "retries")
WAIT = Limit("KOS_HARVEST_WAIT_SECONDS", 3_600, "seconds")

_FIRST_PAUSE = 0.5
#: Retry-After is the protocol's flow control and no failure, so it may come this much more often.
_WAITS_PER_RETRY = 4
_TRANSIENT = (408, 429, 500, 502, 503, 504)
#: The errors of a server that was reached, which are worth another try even on a first request.
_DROPPED = (httpx2.ReadError, httpx2.RemoteProtocolError)
_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier")
_PREFIX = r"(?:[\w.-]+:)?"
_START, _END = re.compile(rf"<{_PREFIX}OAI-PMH[\s>]"), re.compile(rf"</{_PREFIX}OAI-PMH\s*>")
_ERROR = re.compile(rf"<{_PREFIX}error\s")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_SIZE = re.compile(r"""completeListSize\s*=\s*["']([0-9]{1,12})""")
_MARCXML = re.compile("MARC21/slim|MARC21slim|marcxchange", re.IGNORECASE)
#: The usual names of MARCXML, best first.
_MARC_PREFIXES = ("marc21", "marcxml", "marc21-xml", "marcxchange", "unimarc", "marc")


class RecordPage(NamedTuple):
    """One response to ListRecords."""

    xml: str
    #: The repository's time when it answered, or "" if it does not say.
    date: str
    #: The resumption token that asks for the next page, or "" on the last.
    token: str
    #: The length of the whole list, if the repository says.
    total: int | None


class ExpiredTokenError(UnavailableError):
    """The repository no longer knows a resumption token, so its list must be asked for anew."""


class _RefusedError(InputError):
    """The repository gave an error that asking again will not cure."""


def _find_elements(name: str, xml: str) -> list[str]:
    """Return the content of each element with this name. A broken record must not hide it."""
    pattern = rf"<{_PREFIX}{name}(?:\s[^<>]*)?(?<!/)>(.*?)</{_PREFIX}{name}\s*>"
    return re.findall(pattern, xml, re.DOTALL)


def _find_text(name: str, xml: str) -> str:
    text = next(iter(_find_elements(name, xml)), "").strip()
    return text[9:-3] if text.startswith("<![CDATA[") else html.unescape(text)


class Repository:
    """An OAI-PMH repository at its base URL."""

    def __init__(self, url: str, report: Report) -> None:
        try:
            parts = urlsplit(url)
            is_http = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            is_http = False
        if not is_http:
            raise KosError("The repository's address must be a URL like https://example.org/oai")
        #: The URL without any password or key, for messages.
        self.name = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"
        #: The parameters in the URL that are not the protocol's, which every request repeats.
        self.parameters = {k: v for k, v in parse_qsl(parts.query) if k not in _ARGUMENTS}
        self._report, self._has_answered = report, False
        config = HTTPConfig(timeout=TIMEOUT.value, user_agent="kos")
        self._scythe = Scythe(parts._replace(query="").geturl(), http_config=config)
        self._scythe.client.follow_redirects = True

    def close(self) -> None:
        """Close the connection."""
        self._scythe.close()

    def identify(self) -> tuple[bool, bool]:
        """Return whether the repository takes times as well as days, and reports deletions."""
        xml = ""
        with suppress(_RefusedError):
            xml = self._ask({"verb": "Identify"})
        return "T" in _find_text("granularity", xml), _find_text("deletedRecord", xml) != "no"

    def choose_prefix(self) -> str:
        """Return the repository's name for MARCXML. Raises `InputError` if it offers none."""
        xml = ""
        with suppress(_RefusedError):
            xml = self._ask({"verb": "ListMetadataFormats"})
        offered = {
            _find_text("metadataPrefix", f): f for f in _find_elements("metadataFormat", xml)
        }
        usual = [name for marc in _MARC_PREFIXES for name in offered if name.lower() == marc]
        found = usual + [name for name, about in offered.items() if _MARCXML.search(about)]
        if offered and not found:
            cause = f"it offers no MARCXML, only {', '.join(offered)}. Name one with --prefix"
            raise InputError(self.name, f"{cause} if it is MARCXML after all")
        return found[0] if found else _MARC_PREFIXES[0]

    def list_records(self, arguments: dict[str, str]) -> RecordPage:
        """Return a page of records, which is empty if none match."""
        xml = self._ask({"verb": "ListRecords", **arguments})
        if not re.search(rf"<{_PREFIX}ListRecords[\s/>]|noRecordsMatch", xml):
            raise _RefusedError(self.name, "its answer to ListRecords is no list of records")
        size = _SIZE.search(xml)
        date, token = _find_text("responseDate", xml), _find_text("resumptionToken", xml)
        return RecordPage(xml, date, token, int(size[1]) if size else None)

    def _ask(self, query: dict[str, str]) -> str:
        """Return the whole response to a request, after as many tries as the limits allow."""
        failures = waits = 0
        while True:
            asked = None
            try:
                xml = self._send(query)
                if _END.search(xml):
                    return xml
                cause = "its answer is cut short"
            except httpx2.HTTPStatusError as error:
                cause = f"it answers with status {error.response.status_code}"
                if error.response.status_code not in _TRANSIENT:
                    raise _RefusedError(self.name, cause) from None
                asked = _read_retry_after(error.response.headers.get("Retry-After", ""))
            except (httpx2.RequestError, httpx2.InvalidURL) as error:
                cause = f"it does not answer ({error or 'timed out'})"
                if not self._has_answered and not isinstance(error, _DROPPED):
                    raise UnavailableError(f"{self.name}: {cause}") from None
            failures, waits = (failures + 1, waits) if asked is None else (failures, waits + 1)
            if max(failures, waits / _WAITS_PER_RETRY) > RETRIES.value:
                raise UnavailableError(f"{self.name}: {cause}, each time ({RETRIES.variable})")
            pause = min(_FIRST_PAUSE * 2 ** (failures - 1), 60) if asked is None else asked
            WAIT.check(pause, f"The wait that {self.name} asks for")
            self._report.stage(f"Waiting {pause:.0f} s, since {cause}")
            time.sleep(pause)

    def _send(self, query: dict[str, str]) -> str:
        """Send one request, and return the text of the response."""
        response = self._scythe.client.get(self._scythe.endpoint, params=self.parameters | query)
        xml = _decode(response.content)
        start = _START.search(xml)
        self._has_answered |= start is not None
        try:
            # Some repositories send the protocol's errors with an HTTP error.
            if start and _ERROR.search(xml) and response.status_code not in _TRANSIENT:
                # A stray message before the root would hide the error from the parser.
                root = httpx2.Response(200, text=xml[start.start() :])
                OAIResponse(root, query).raise_for_oaipmh_error()
        except exceptions.NoRecordsMatch:
            return xml
        except exceptions.BadResumptionToken:
            raise ExpiredTokenError(f"{self.name}: its resumption tokens expire") from None
        except exceptions.OAIPMHException as error:
            code = type(error).__name__
            cause = f"it refuses the request with {code[0].lower()}{code[1:]} ({str(error)[:200]})"
            raise _RefusedError(self.name, f"{cause}. Check --set and --prefix") from None
        response.raise_for_status()
        if not self._has_answered:
            raise _RefusedError(self.name, "it does not answer as an OAI-PMH repository does")
        return xml


def _decode(content: bytes) -> str:
    """Return a response as text. The protocol demands UTF-8, but a declaration is believed."""
    if declared := _DECLARED.match(content):
        with suppress(LookupError):
            return content.decode(declared[1].decode(), "replace")
    return content.decode("utf-8", "replace")


def _read_retry_after(header: str) -> float | None:
    """Return the seconds that a Retry-After header asks for, as a number or as a date."""
    if header.strip().isdecimal():
        return float(header)
    try:
        then = parsedate_to_datetime(header)
    except ValueError:
        return None
    return max((then.replace(tzinfo=then.tzinfo or UTC) - datetime.now(UTC)).total_seconds(), 0)
