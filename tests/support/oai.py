"""An OAI-PMH repository on loopback, which keeps to the protocol and fails when it is told to."""

import re
import threading
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import escape

from support.marc import marcxml

FORMATS = {
    "oai_dc": "http://www.openarchives.org/OAI/2.0/oai_dc/",
    "m21": "http://www.loc.gov/MARC21/slim",
}
DUBLIN_CORE = f'<dc xmlns="{FORMATS["oai_dc"]}"><title>Owls</title></dc>'


def item(identifier, fields=None, metadata=None):
    """A record with its header. Without fields or metadata, it is a deletion."""
    metadata = metadata or (fields and marcxml(fields))
    status = "" if metadata else ' status="deleted"'
    header = f"<header{status}><identifier>{escape(identifier)}</identifier></header>"
    return f"<record>{header}{f'<metadata>{metadata}</metadata>' if metadata else ''}</record>"


def response(body, date="2030-01-01T00:00:00Z"):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
        f"<responseDate>{date}</responseDate>{body}</OAI-PMH>"
    )


def page(*items):
    return response(f"<ListRecords>{''.join(items)}</ListRecords>")


class Repository:
    """Its clock moves on by a minute with each change and each request."""

    def __init__(self):
        self.url = ""
        self.now = datetime(2030, 1, 1, tzinfo=UTC)
        self.page_size, self.by_day, self.deletions = 2, False, "persistent"
        self.formats = dict(FORMATS)
        #: The datestamp, set and fields of each item, by its number.
        self.items = {}
        self.tokens = {}
        #: The arguments of each ListRecords request.
        self.asked = []
        #: What to do in place of answering, by the number of the ListRecords request from 1.
        self.faults = {}

    def tick(self):
        self.now += timedelta(minutes=1)
        return self.now.strftime("%Y-%m-%dT%H:%M:%SZ")

    def put(self, number, title, set_spec="books", id=None):
        fields = [f"001 {id or f'b{number}'}", "082 04$a598", f"245 00$a{title}"]
        self.items[number] = (self.tick(), set_spec, fields)

    def delete(self, number):
        self.items[number] = (self.tick(), self.items[number][1], None)
        if self.deletions == "no":
            del self.items[number]

    def answer(self, arguments):
        verb = arguments.pop("verb", "")
        if verb == "Identify":
            granularity = "YYYY-MM-DD" if self.by_day else "YYYY-MM-DDThh:mm:ssZ"
            body = f"<deletedRecord>{self.deletions}</deletedRecord>"
            body += f"<granularity>{granularity}</granularity>"
        elif verb == "ListMetadataFormats":
            body = "".join(
                f"<metadataFormat><metadataPrefix>{name}</metadataPrefix>"
                f"<metadataNamespace>{namespace}</metadataNamespace></metadataFormat>"
                for name, namespace in self.formats.items()
            )
        else:
            body = self.list_records(arguments) if verb == "ListRecords" else "badVerb"
        error = f'<error code="{body}">No</error>'
        return response(f"<{verb}>{body}</{verb}>" if "<" in body else error, self.tick())

    def list_records(self, arguments):
        if token := arguments.get("resumptionToken"):
            if len(arguments) > 1:
                return "badArgument"
            if token not in self.tokens:
                return "badResumptionToken"
            return self.make_page(*self.tokens[token])
        since = arguments.get("from", "")
        time = "" if self.by_day else r"(T\d\d:\d\d:\d\dZ)?"
        if since and not re.fullmatch(rf"\d{{4}}-\d\d-\d\d{time}", since):
            return "badArgument"
        if arguments.get("metadataPrefix") not in self.formats:
            return "cannotDisseminateFormat"
        other = DUBLIN_CORE if arguments["metadataPrefix"] == "oai_dc" else None
        found = [
            item(f"oai:example.org:{number}", fields, other)
            for number, (stamp, set_spec, fields) in self.items.items()
            if stamp >= since and arguments.get("set", set_spec) == set_spec
        ]
        return self.make_page(found, 0) if found else "noRecordsMatch"

    def make_page(self, found, start):
        end, token = start + self.page_size, ""
        if end < len(found):
            token = f"next&page={len(self.asked)}+/"
            self.tokens[token] = (found, end)
        return "".join(found[start:end]) + (
            f'<resumptionToken completeListSize="{len(found)}">{escape(token)}</resumptionToken>'
        )


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        repository, parts = self.server.repository, urlsplit(self.path)
        if parts.path == "/moved":
            return self.reply("", 301, {"Location": f"/oai?{parts.query}"})
        if parts.path != "/oai":
            return self.reply("<html>Welcome</html>", 200 if parts.path == "/" else 404)
        arguments, fault = dict(parse_qsl(parts.query)), None
        if arguments.get("verb") == "ListRecords":
            repository.asked.append({k: v for k, v in arguments.items() if k != "verb"})
            fault = repository.faults.pop(len(repository.asked), None)
        if fault:
            return fault(self, lambda: repository.answer(arguments))
        return self.reply(repository.answer(arguments))

    def reply(self, text, status=200, headers=None):
        self.send_response(status)
        for name, value in {"Content-Type": "text/xml", **(headers or {})}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *arguments):
        pass


@contextmanager
def serve_repository():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.repository = Repository()
        server.repository.url = f"http://127.0.0.1:{server.server_port}/oai"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server.repository
        finally:
            server.shutdown()
