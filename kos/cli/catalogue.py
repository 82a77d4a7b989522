"""Loading and looking after catalogues."""

import sys
from dataclasses import asdict

import click

from kos.cli import console
from kos.cli.commands import Group, command
from kos.cli.data import current_state, open_library


@command()
@click.argument("id")
@click.argument("files", nargs=-1, required=True)
@click.option(
    "--scheme",
    help="Whose classmarks they are where the file does not say: ddc, udc, lcc or a scheme's ID.",
)
@click.option("--append", is_flag=True, help="Add to the catalogue, and update it by id.")
@console.encoding_option
@console.columns_option
@console.json_option
def load(
    id: str,
    files: tuple[str, ...],
    scheme: str | None,
    append: bool,
    encoding: str | None,
    columns: dict[str, str],
    as_json: bool,
) -> None:
    """Load FILES as the catalogue ID, replacing any other under that ID.

    They may be MARC 21 or UNIMARC records, CSV, TSV or spreadsheets, gzipped or not.
    """
    with open_library() as library:
        loaded = library.load_catalogue(
            id, *files, scheme=scheme, append=append, columns=columns, encoding=encoding
        )
    console.print_warnings(loaded.warnings)
    console.print_result(asdict(loaded), f"Loaded {id}: {loaded.documents:,} documents", as_json)


@command("list")
@console.json_option
def list_(as_json: bool) -> None:
    """List the catalogues."""
    with open_library() as library:
        found = library.catalogues()
    if as_json:
        console.print_json(found)
    else:
        console.print_rows(
            (
                c["id"],
                f"{c['documents']:,} documents",
                f"{c['unread']:,} unread",
                " ".join(c["schemes"]),
            )
            for c in found
        )


@command()
@click.argument("id")
@click.argument("document")
def show(id: str, document: str) -> None:
    """Print the document with that id, as JSON."""
    from kos.catalogue.catalogue import Catalogue

    console.print_json(Catalogue(current_state(), id).get(document).as_json())


@command()
@click.argument("id")
@click.option("--mended", is_flag=True, help="Also list those that were read after mending.")
@console.csv_option
@console.json_option
def unread(id: str, mended: bool, as_csv: bool, as_json: bool) -> None:
    """List the classmarks that could not be read, each with its record and the cause."""
    from kos.catalogue.catalogue import Catalogue
    from kos.catalogue.result_rows import make_fault_rows
    from kos.formats.tables.headers import write_rows

    found = Catalogue(current_state(), id)
    if as_json:
        console.print_json([fault._asdict() for fault in found.faults(mended)])
    elif as_csv:
        write_rows(make_fault_rows(found, mended), sys.stdout.buffer)
    elif faults := found.faults(mended):
        console.print_rows((f.id, f.field, f.text, f.reason) for f in faults)
    else:
        click.echo("Every classmark was read", err=True)


@command()
@click.argument("id")
@console.json_option
def remove(id: str, as_json: bool) -> None:
    """Remove a catalogue. `kos undo` brings it back."""
    with open_library() as library:
        library.remove_catalogue(id)
    console.print_result({"id": id}, f"Removed {id}", as_json)


group = Group(
    "catalogue",
    """Load, list and remove catalogues of classified documents.

    A catalogue is a set of records with classmarks (class numbers), which you load under a short
    ID of your choice. `kos find` and `kos udc search` then find its documents.
    """,
    {"Commands": [load, list_, show, unread, remove]},
    examples=["kos catalogue load books records.mrc", "kos catalogue unread books"],
)
