import json

import pytest
from click.testing import CliRunner

from kos.cli import main


@pytest.fixture
def kos(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "o.txt").write_text("8 Zoo\nC Forms\n  Essays\nT Kinds\n  Birds / Aves\n    Owls\n")

    def run(line, status=0):
        result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return json.loads(result.stdout) if "--json" in line and not status else result.output

    return run


def test_build_insert_and_compose_as_json(kos):
    built = kos("ffns build z o.txt --json")
    assert built["id"] == "z"
    assert [c["notation"] for c in built["classes"]] == ["8", "8C", "8Cn", "8T", "8Ti", "8Tr"]
    last = kos("ffns insert z Tales --under 8C --json")["notation"]
    first = kos("ffns insert z Atlases --under 8C --first --json")["notation"]
    between = kos("ffns insert z Poems --under 8C --after 8Cn --json")["notation"]
    assert kos("scheme show z 8C --json")["narrower"] == [first, "8Cn", between, last]
    compound = kos("ffns compose z essays --in T Aves --json")
    assert (compound["notation"], compound["rotations"]) == ("8TiCn", ["8TiCn", "8CnTi"])
    assert kos("ffns explain z 8CnTi --json") == compound
    assert kos("ffns show z --json")["formulas"][0]["facets"][0]["notation"] == "8T"


def test_edit_and_read_as_text(kos):
    assert "8Tr        Owls\n" in kos("ffns build z o.txt")
    assert kos("ffns insert z Parts --under 8 --letter P") == "8P\n"
    assert kos("ffns insert z Raptors --under 8Ti --over 8Tr").startswith("8T")
    assert kos("ffns move z 8Cn --under 8P") == "8Cn now leads to 8Pj\n"
    assert kos("ffns remove z 8C --into 8P") == "8C now leads to 8P\n"
    assert kos("ffns rename z 8Pj Wings") == "8Pj\n"
    assert kos("ffns compose z Wings Owls") == "8TrPj  Owls: Wings\n"
    explained = " ".join(kos("ffns explain z 8TrCn").split())
    assert "Essays (no longer in use) Now 8TrPj Rotated 8CnTr Essays: Owls Broader" in explained
    assert kos("ffns show z").endswith("Formula: 8 Zoo – 8T Kinds – 8P Parts\n")
    rebuilt = kos("ffns build y --from z --symbol 9 --facet Kinds --facet B=Parts")
    assert rebuilt.split()[:4] == ["9", "Zoo", "9B", "Parts"]


def test_refusals_and_wrong_calls(kos):
    assert "missing.txt: it cannot be read" in kos("ffns build z missing.txt", 1)
    kos("ffns build z o.txt")
    assert "'Cats' is unknown" in kos("ffns compose z Cats --json", 1)
    assert "an ID of its own" in kos("ffns build z --from z --symbol 1", 1)
    for line in ("build z", "build z --from y", "build z o.txt --symbol 1", "compose z"):
        kos(f"ffns {line}", 2)
    kos("ffns insert z X --under 8C --first --after 8Cn", 2)
