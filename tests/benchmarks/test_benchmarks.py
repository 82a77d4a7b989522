import subprocess
import sys

import support


def run(*names):
    command = [sys.executable, "-m", "benchmarks", "--size=0.0005", "--runs=1", *names]
    done = subprocess.run(command, cwd=support.ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "Not measured" not in done.stdout
    return [line for line in done.stdout.splitlines() if line.startswith("|")][2:]


def test_comparisons_on_generated_data_run_at_a_tiny_size():
    """All but `marc`, whose peer would have to be installed."""
    names = "skos abridge amendment insertion search page sparql find udc growth documents help"
    assert len(run(*names.split(), "clients")) == 32


def test_the_growth_of_checks_and_reports_is_measured_at_a_tiny_size():
    assert len(run("checks", "reports")) == 23


def test_comparisons_on_real_records_run_at_a_tiny_size():
    support.shared("data/catalogue/lc-books.mrc.gz")
    assert len(run("books", "shelving", "append", "publish")) == 11


def test_search_and_suggestions_are_measured_at_a_tiny_size():
    support.shared("data/catalogue/lc-books.mrc.gz")
    assert len(run("words", "suggest")) == 5
