"""The manual's worked examples give the output that it shows.

A block that opens with "```console tested" is run, and one such as "```csv birds.csv" is saved as
that file first. In the output shown, "…" stands for any text.
"""

import re
import shlex
import shutil

import pytest
from click.testing import CliRunner

from kos import demo
from kos.cli import main
from support import ROOT

BLOCK = re.compile(r"^```\w+ (\S+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
PAGES = [p for p in sorted((ROOT / "docs").glob("*.md")) if BLOCK.search(p.read_text("utf-8"))]


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    data = tmp_path_factory.mktemp("sample") / "kos-data"
    demo.prepare(data, "http://localhost:8000/")
    return data


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_of_a_page(page, sample, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if page.name != "tutorial.md":
        shutil.copytree(sample, "kos-data")
    commands = 0
    for name, text in BLOCK.findall(page.read_text("utf-8")):
        if name != "tested":
            (tmp_path / name).write_text(text, encoding="utf-8")
            continue
        for example in re.split(r"(?m)^\$ kos ", text)[1:]:
            command, _, shown = example.partition("\n")
            printed = CliRunner().invoke(main, shlex.split(command), catch_exceptions=False).output
            expected = ".*".join(map(re.escape, shown.split("…")))
            assert re.fullmatch(expected, printed, re.DOTALL), f"kos {command} printed:\n{printed}"
            commands += 1
    assert commands
