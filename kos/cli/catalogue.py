"""`kos catalogue`: loading and looking after catalogues."""

from dataclasses import asdict

import click

from kos.cli import console
from kos.cli.commands import Group, command
from kos.cli.data import current_state, open_library


@command(
    examples=[
        "kos catalogue load books records.mrc",
        "kos catalogue load books new.csv --scheme ddc --append",
    ]
)
@click.argument("id")
@click.argument("files", nargs=-1, required=True)
@click.option(
    "--scheme",
    help="The scheme of the classmarks, if the file does not say: ddc, udc, lcc or the ID of a"
    " loaded scheme.",
)
@click.option(
    "--append", is_flag=True, help="Add to the catalogue. A record replaces one with the same id."
)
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
    """Load bibliographic records as a catalogue.

    ID is a short name of your choice. Any catalogue with that ID is replaced, unless you give
    --append. FILES may be MARC 21 or UNIMARC records, CSV, TSV or spreadsheets, gzipped or not.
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
    """List the catalogues, with their sizes and the schemes that they use."""
    with open_library() as library:
        found = library.catalogues()
    if as_json:
        console.print_json(found)
        return
    rows = []
    for catalogue in found:
        counts = f"{catalogue['documents']:,} documents", f"{catalogue['unread']:,} unread"
        rows.append((catalogue["id"], *counts, " ".join(catalogue["schemes"])))
    console.print_rows(rows, "No catalogue is loaded. Load one with `kos catalogue load ID FILE`")


@command(examples=["kos catalogue show books s002"])
@click.argument("id")
@click.argument("document")
@click.option("--json", is_flag=True, expose_value=False, help="Print JSON, as it does anyway.")
def show(id: str, document: str) -> None:
    """Print one document of a catalogue, as JSON.

    ID is the catalogue's ID, and DOCUMENT the id of the record, as `kos find` lists it.
    """
    from kos.catalogue.catalogue import Catalogue

    console.print_json(Catalogue(current_state(), id).get(document).as_json())


@command()
@click.argument("id")
@click.option(
    "--mended",
    is_flag=True,
    help="Also list the classmarks that kos repaired in order to read them.",
)
@console.csv_option
@console.json_option
def unread(id: str, mended: bool, as_csv: bool, as_json: bool) -> None:
    """List the classmarks of a catalogue that could not be read, each with its record and the
    cause.
    """
    from kos.catalogue.catalogue import Catalogue
    from kos.catalogue.result_rows import make_fault_rows

    found = Catalogue(current_state(), id)
    if as_json:
        console.print_json([fault._asdict() for fault in found.faults(mended)])
    elif as_csv:
        console.print_csv(make_fault_rows(found, mended))
    else:
        rows = [(fault.id, fault.field, fault.text, fault.reason) for fault in found.faults(mended)]
        console.print_rows(rows, "Every classmark was read")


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
