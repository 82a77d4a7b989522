"""What a small change costs in a data folder that holds much already."""

from pathlib import Path

from benchmarks.bench import RECORD_END, Bench, count_bytes
from benchmarks.edition import Edition
from benchmarks.measurement import Comparison, Results, find_program, run_server
from kos import Library

_APPENDED = 100
_SMALL_SCHEME = 930


def _write_new_records(bench: Bench) -> Path:
    """Write the first of the real records again, under ids that the catalogue does not have."""
    records = []
    for record in bench.books.read_bytes().split(RECORD_END)[:-1][:_APPENDED]:
        data = int(record[12:17])  # The data begins with field 001.
        records.append(record[:data] + b"new" + record[data + 3 :] + RECORD_END)
    path = bench.make_path().with_suffix(".mrc")
    path.write_bytes(b"".join(records))
    return path


def compare_append(bench: Bench) -> Results:
    """Compare adding records or a small scheme to a full folder with loading them alone."""
    append = ("catalogue", "load", "books", _write_new_records(bench), "--append")
    scheme = Edition(_SMALL_SCHEME).write_skos(bench.make_path().with_suffix(".ttl"))
    load = ("scheme", "load", "ddc", scheme, "--notation=ddc")
    records_alone, scheme_alone = (
        bench.median_seconds(bench.run_kos(bench.make_path(), *command).cost)
        for command in (append, load)
    )
    for access, options in (("public", []), ("private", ["--private"])):
        folder = bench.copy(bench.with_books.folder)
        loading = bench.median_seconds(bench.run_kos(folder, *load, *options).cost)
        work = f"Load a {access} scheme of {_SMALL_SCHEME} classes beside `lc-books`"
        yield Comparison(work, "loading it alone", loading, scheme_alone, at_most=2.5)
        before = count_bytes(folder)
        appending = bench.median_seconds(bench.run_kos(folder, *append).cost)
        work = f"Append {_APPENDED} records to `lc-books`, beside a {access} scheme"
        yield Comparison(work, "loading them alone", appending, records_alone, at_most=2)
        growth = (count_bytes(folder) - before) / 1e6
        yield Comparison(f"{work}: disk", "the limit", growth, 10, at_most=1, unit="MB")


def compare_publishing(bench: Bench) -> Results:
    """Compare the triples that publishing sends after an append with those that it added."""
    library = Library(bench.copy(bench.with_books.folder))
    serve = [find_program("oxigraph"), "serve", "--location", bench.make_path()]
    with run_server(lambda port: [*serve, f"--bind=127.0.0.1:{port}"]) as engine:
        url = f"http://127.0.0.1:{engine.port}"

        def publish() -> int:
            return int(library.publish(f"{url}/query", update_endpoint=f"{url}/update")["triples"])

        whole = publish()
        library.load_catalogue("books", _write_new_records(bench), append=True)
        work = f"Publish after {_APPENDED} new records"
        yield Comparison(work, "the first time", publish(), whole, unit="triples")
