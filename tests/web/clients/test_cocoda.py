import json
import shutil
import subprocess
from pathlib import Path

import pytest

from support import missing, program


@pytest.fixture(scope="module")
def results(service, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cocoda")
    shutil.copytree(Path(__file__).with_name("cocoda"), folder, dirs_exist_ok=True)
    options = ["--prefer-offline", "--ignore-scripts", "--no-audit", "--no-fund"]
    run = {"cwd": folder, "capture_output": True, "encoding": "utf-8", "timeout": 180}
    installed = subprocess.run([program("npm"), "install", *options], **run)
    if installed.returncode:
        missing(f"npm cannot install cocoda-sdk: {installed.stderr}")
    called = subprocess.run([program("node"), "calls.js", service.url], **run)
    assert called.returncode == 0, called.stderr
    return json.loads(called.stdout)


@pytest.mark.parametrize("api", ["jskos", "skosmos"])
def test_cocoda_browses_a_scheme(results, api):
    assert results[api] == {
        "title": "Waters",
        "top": [["1", [None]], ["2", [None]]],
        "lakes": [["1.10"], {"de": "Seen", "en": "Lakes"}, ["inland"]],
        "narrower": ["lakes", "rivers", "h1"],
        "ancestors": ["lakes", "inland"],
        "search": ["lakes"],
        "suggest": ["1.11 Lagoons"],
        "types": {"en": "Form class"},
    }


def test_cocoda_gets_mappings_recommended(results):
    assert results["recommended"] == [["lakes", "exactMatch"], ["inland", "mappingRelation"]]


def test_cocoda_reads_the_stored_mappings(results):
    assert results["mappings"] == {
        "concordance": ["subjects", "http://example.org/s", "3"],
        "from": ["1.10 500", "1.10 600"],
        "either": ["1.10 500", "1.10 600"],
        "last": ["2 500"],
        "total": 3,
    }
