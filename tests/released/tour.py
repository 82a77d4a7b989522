"""Runs the cases of commands.txt and routes.txt against the public surface of kos."""

import json
import shlex
import shutil
import socket
import subprocess
import sysconfig
import time
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import NamedTuple

from click.testing import CliRunner
from released.outputs import describe

import kos
from kos.cli import main
from kos.store.folder import Folder
from kos.web import create_app
from support.oai import serve_repository

HERE = Path(__file__).parent
BASE_URL = "http://localhost:8000/"
#: The cases read these files as well as the samples.
FILES = {
    "recipe.toml": 'id = "applied"\nsource = "sample"\nnumbers = ["000", "004", "100"]\n',
    "before.csv": "notation,parent,caption@en\n1,,Plants\n11,1,Trees\n",
    "next.csv": "notation,parent,caption@en\n1,,Botany\n11,1,Mosses\n12,1,Trees\n",
    "changes.csv": "old,new\n11,12\n",
    "after.csv": "notation,parent,caption@en\n1,,Botany\n11,1,Trees\n",
}
FORMS = {
    "application/json": "json",
    "application/ld+json": "jsonld",
    "application/n-triples": "ntriples",
    "application/rdf+xml": "rdfxml",
    "application/sparql-results+json": "json",
    "application/toml": "toml",
    "application/x-ndjson": "jsonl",
    "application/marcxml+xml": "xml",
    "application/xml": "xml",
    "image/svg+xml": "svg",
    "text/csv": "csv",
    "text/html": "status",
    "text/plain": "text",
    "text/turtle": "turtle",
}
HEADERS = ("Location", "Content-Disposition", "Link", "X-Total-Count")


class Request(NamedTuple):
    method: str
    url: str
    accept: str
    body: str
    as_editor: bool


def read_cases(name):
    """Returns the lines of a list of cases, without comments and empty lines."""
    lines = (HERE / name).read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def parse_command(line):
    """Returns the form of the output, the arguments as one string, and the standard input."""
    form, _, rest = line.partition(":")
    arguments, _, given = rest.strip().partition(" <<< ")
    return form, arguments, given.replace(";;", "\n") + "\n"


def parse_request(line):
    """Reads a line of routes.txt."""
    rest, _, body = line.removeprefix("editor ").partition(" <<< ")
    rest, _, accept = rest.partition(" accept ")
    method, url = rest.split()
    return Request(method, url, accept or "*/*", body, line.startswith("editor "))


@contextmanager
def sparql_server():
    """Runs an empty Oxigraph server on loopback, and yields its URL."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    program = Path(sysconfig.get_path("scripts"), "oxigraph")
    server = subprocess.Popen([program, "serve", "--bind", f"127.0.0.1:{port}"])
    try:
        for _ in range(300):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.05)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.kill()
        server.wait()


class Tour:
    """Makes a data folder of the sample data, and gathers the facts of every case by its name."""

    def __init__(self, place):
        self.place = place
        self.data = place / "data"
        self.facts = {}
        self.files = {}
        self.amendments = []
        self.token = ""
        self.endpoint = ""
        self.repository = ""

    def run(self):
        """Runs every case in order."""
        samples = self.place / "samples"
        shutil.copytree(Path(kos.__file__).parent / "demo", samples)
        for name, text in FILES.items():
            (samples / name).write_text(text, encoding="utf-8")
        (self.place / "outputs").mkdir()
        with chdir(samples), sparql_server() as self.endpoint, serve_repository() as repository:
            repository.put(1, "Owls")
            self.repository = repository.url
            for line in read_cases("commands.txt"):
                if line == "routes:":
                    self._ask_routes()
                else:
                    self._run_command(line)

    def _run_command(self, line):
        form, arguments, given = parse_command(line)
        typed = arguments.replace("{endpoint}", self.endpoint)
        typed = typed.replace("{repository}", self.repository)
        if "{amendment}" in typed:
            typed = typed.replace("{amendment}", self.amendments[-1])
        environment = {"KOS_DATA": str(self.data), "KOS_BASE_URL": BASE_URL}
        result = CliRunner().invoke(
            main, shlex.split(typed), input=given, env=environment, catch_exceptions=False
        )
        if arguments.startswith("editor token"):
            self.token = result.stdout.strip()
        if "--author" in arguments and result.exit_code == 0:
            self._note_amendments(json.loads(result.stdout))
        if result.exit_code and not result.stdout:
            self._keep(f"kos {arguments}", {"exit": result.exit_code}, "status", result.stderr)
        else:
            self._keep(f"kos {arguments}", {"exit": result.exit_code}, form, result.stdout)

    def _note_amendments(self, printed):
        for amendment in printed if isinstance(printed, list) else [printed]:
            self.amendments.append(amendment["id"])

    def _ask_routes(self):
        client = create_app(Folder(self.data)).test_client(use_cookies=False)
        for line in read_cases("routes.txt"):
            request = parse_request(line)
            headers = {"Accept": request.accept}
            if request.as_editor:
                headers["Authorization"] = f"Bearer {self.token}"
            if request.body:
                headers["Content-Type"] = "application/json"
            with client.open(
                request.url, BASE_URL, method=request.method, headers=headers, data=request.body
            ) as response:
                facts = {"status": response.status_code, "type": response.mimetype}
                for header in HEADERS:
                    if header in response.headers:
                        facts[header] = response.headers[header]
                form = FORMS.get(response.mimetype, "text")
                if form == "text" and response.status_code >= 400:
                    form = "status"
                if request.url.startswith("/ontology"):
                    # Its comments are wording, and it may grow. Its terms are recorded apart.
                    form = "status"
                self._keep(line, facts, form, response.text)

    def _keep(self, name, facts, form, text):
        """Notes the facts of a case, and writes its neutral output to a file for comparison."""
        while name in self.facts:
            name += " (again)"
        text = text.replace(str(self.place), "PLACE").replace(self.endpoint, "ENDPOINT")
        for number, amendment in enumerate(self.amendments, 1):
            text = text.replace(amendment, f"amendment{number}")
        try:
            described, text = describe(name, form, text)
        except (ValueError, SyntaxError) as error:
            raise AssertionError(f"{name} gave no {form}: {text[:200]!r}") from error
        self.facts[name] = facts | described
        self.files[name] = self.place / "outputs" / f"{len(self.facts):03}.txt"
        self.files[name].write_text(f"{name}\n{text}\n", encoding="utf-8")
