"""`kos catalogue`: loading and looking after catalogues."""

from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from kos.cli import console
from kos.cli.commands import Group, command
from kos.cli.data import current_state, open_library
from kos.cli.describe_catalogue import describe

if TYPE_CHECKING:
    from kos.library.values import LoadedCatalogue

_scheme_option = click.option(
    "--scheme",
    help="The scheme of the classmarks, if the records do not say: ddc, udc, lcc or the ID of a"
    " loaded scheme.",
)


def _print_account(verb: str, loaded: "LoadedCatalogue", as_json: bool) -> None:
    console.print_warnings(loaded.warnings)
    text = f"{verb} {loaded.id}: {loaded.documents:,} documents\n{loaded.describe()}"
    console.print_result({"id": loaded.id, **asdict(loaded)}, text, as_json)


@command(
    examples=[
        "kos catalogue load books records.mrc",
        "kos catalogue load books new.csv --scheme ddc --append",
        "kos catalogue load books records.mrc --column ddc=949a",
    ]
)
@click.argument("id")
@click.argument("files", nargs=-1, required=True)
@_scheme_option
@click.option(
    "--append", is_flag=True, help="Add to the catalogue. A record replaces one with the same id."
)
@click.option(
    "--zeros",
    type=click.Choice(["keep", "restore"]),
    help="Whether 4.6 in a table is kept as typed, or is 004.6 as a spreadsheet left it. By "
    "default, the rest of its column decides.",
)
@console.encoding_option
@console.columns_option
@console.json_option
def load(
    id: str,
    files: tuple[str, ...],
    scheme: str | None,
    append: bool,
    zeros: str | None,
    encoding: str | None,
    columns: dict[str, str],
    as_json: bool,
) -> None:
    """Load bibliographic records as a catalogue.

    ID is a short name of your choice. Any catalogue with that ID is replaced, unless you give
    --append. FILES may be MARC 21 or UNIMARC records, CSV, TSV or spreadsheets, gzipped or not.
    In MARC, --column names a further field that holds classmarks, as in classmark=949a.
    """
    with open_library() as library:
        loaded = library.load_catalogue(
            id,
            *files,
            scheme=scheme,
            append=append,
            columns=columns,
            encoding=encoding,
            restore_zeros=None if zeros is None else zeros == "restore",
        )
    _print_account("Loaded", loaded, as_json)


@command(examples=["kos catalogue harvest books https://library.example/oai --set main"])
@click.argument("id")
@click.argument("url")
@click.option("--set", "set_spec", metavar="S", help="Take only the records of this set.")
@click.option(
    "--prefix",
    metavar="P",
    help="The repository's name for MARCXML. By default, it is chosen from the repository's list.",
)
@click.option("--full", is_flag=True, help="Fetch all records, and replace the catalogue.")
@_scheme_option
@console.columns_option
@console.json_option
def harvest(
    id: str,
    url: str,
    set_spec: str | None,
    prefix: str | None,
    full: bool,
    scheme: str | None,
    columns: dict[str, str],
    as_json: bool,
) -> None:
    """Fetch a catalogue's records from an OAI-PMH repository.

    URL is the repository's base URL. The records are added to the catalogue ID. Run it again to
    fetch only the changes and deletions since, or to go on after an interruption.
    """
    with open_library() as library:
        loaded = library.harvest_catalogue(
            id, url, set=set_spec, prefix=prefix, full=full, scheme=scheme, columns=columns
        )
    _print_account("Harvested", loaded, as_json)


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
        title = "" if catalogue["title"] == catalogue["id"] else catalogue["title"]
        rows.append((catalogue["id"], *counts, " ".join(catalogue["schemes"]), title))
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
    """Load, harvest, list and remove catalogues of classified documents.

    A catalogue is a set of records with classmarks (class numbers), which you load under a short
    ID of your choice. `kos find` and `kos udc search` then find its documents.
    """,
    {"Commands": [load, harvest, list_, describe, show, unread, remove]},
    examples=["kos catalogue load books records.mrc", "kos catalogue unread books"],
)
