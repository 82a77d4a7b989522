"""Fuzzes `/api` of a server of its own: `python fuzz/api.py [schemathesis's options]`."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from kos.store.folder import Folder

CHECKS = "not_a_server_error,content_type_conformance,response_schema_conformance"
#: Most requests would otherwise end at an unknown ID.
CONFIGURATION = """
[dictionaries.schemes]
values = ["sample", "sample-abridged", "sample-udc", "sample-faceted"]
[dictionaries.catalogues]
values = ["sample-books", "sample-faceted-books"]
[dictionaries.notations]
values = ["004", "510", "62", "624(73)", "6D", "6Db", "T2--73"]
[parameters]
scheme = { dictionary = "schemes", probability = 0.9 }
catalogue = { dictionary = "catalogues", probability = 0.9 }
notation = { dictionary = "notations", probability = 0.5 }
[dictionaries.faceted]
values = ["sample-faceted"]
[dictionaries.marks]
values = ["6", "6D", "6Dn", "6Dg", "6T", "Handbooks"]
[[operations]]
include-path-regex = "^/api/ffns/"
parameters.scheme = { dictionary = "faceted", probability = 0.95 }
parameters.notation = { dictionary = "marks", probability = 0.8 }
parameters.under = { dictionary = "marks", probability = 0.8 }
parameters.after = { dictionary = "marks", probability = 0.8 }
"""


def main():
    """Serve the demo data, run schemathesis against it, and return the exit status."""
    with tempfile.TemporaryDirectory(prefix="kos-fuzz-") as home:
        Path(home, "schemathesis.toml").write_text(CONFIGURATION)
        demo = [sys.executable, "-m", "kos", "demo", "--data", f"{home}/data", "--port", "0"]
        with subprocess.Popen(demo, stdout=subprocess.PIPE, text=True) as server:
            try:
                lines = (re.match(r"Serving at (\S+)", line) for line in server.stdout)
                url = next(filter(None, lines))[1]
                token = Folder(f"{home}/data").editors.new_token("demo")
                run = ["run", f"{url}api/openapi.json", "--checks", CHECKS, "--max-redirects", "0"]
                command = [Path(sys.executable).with_name("schemathesis"), *run, *sys.argv[1:]]
                return subprocess.call([*command, "-H", f"Authorization: Bearer {token}"], cwd=home)
            finally:
                server.terminate()


if __name__ == "__main__":
    sys.exit(main())
