"""Real SPARQL servers, started on loopback with empty stores."""

import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import urlopen

from support import program

VIRTUOSO_ROW_LIMIT = 300

_VIRTUOSO_INI = """
[Database]
DatabaseFile = virtuoso.db
ErrorLogFile = virtuoso.log
TransactionFile = virtuoso.trx
xa_persistent_file = virtuoso.pxa
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
NumberOfBuffers = 10000
MaxDirtyBuffers = 6000
[HTTPServer]
ServerPort = 127.0.0.1:{port}
ServerThreads = 10
MaxClientConnections = 10
[SPARQL]
ResultSetMaxRows = {rows}
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def _running(command, folder, probe):
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, cwd=folder, stdout=quiet, stderr=quiet) as process:
        try:
            deadline = time.monotonic() + 120
            while True:
                try:
                    urlopen(f"{probe}?query=ASK%7B%7D", timeout=5).close()
                    break
                except OSError:
                    assert process.poll() is None and time.monotonic() < deadline, command
                    time.sleep(0.1)
            yield process
        finally:
            process.kill()


class Server:
    def __init__(self, process, query, update, user=None, password=None):
        self.process, self.query, self.update = process, query, update
        self.user, self.password = user, password


@contextmanager
def oxigraph(folder, port=None):
    binary = program(str(Path(sys.executable).with_name("oxigraph")), "oxigraph")
    address = f"127.0.0.1:{port or free_port()}"
    command = [binary, "serve", "--location", str(folder), "--bind", address]
    with _running(command, folder, f"http://{address}/query") as process:
        yield Server(process, f"http://{address}/query", f"http://{address}/update")


@contextmanager
def virtuoso(folder):
    """A new database has the account dba, with that as its password."""
    binary, port = program("virtuoso-t"), free_port()
    settings = _VIRTUOSO_INI.format(port=port, sql_port=free_port(), rows=VIRTUOSO_ROW_LIMIT)
    (folder / "virtuoso.ini").write_text(settings)
    url = f"http://127.0.0.1:{port}/sparql"
    with _running([binary, "-f", "-c", "virtuoso.ini"], folder, url) as process:
        yield Server(process, url, f"{url}-auth", "dba", "dba")
