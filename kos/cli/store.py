"""Commands on the data folder as a whole."""

import click

from kos.cli import console
from kos.cli.data import open_library
from kos.report import Report


@click.command()
@click.argument("sparql")
@console.json_option
def query(sparql: str, as_json: bool) -> None:
    """Run a SPARQL query over all graphs. With - it is read from standard input."""
    text = sparql
    if sparql == "-":
        with console.standard_input() as source:
            text = source.read_text(Report())
    with open_library() as library:
        answer = library.query(text)
    if isinstance(answer, str):
        console.print_result({"turtle": answer}, answer, as_json)
    elif as_json:
        console.print_json(answer)
    elif "boolean" in answer:
        click.echo(str(answer["boolean"]).lower())
    else:
        names = answer["head"]["vars"]
        rows = answer["results"]["bindings"]
        console.print_rows([names, *([r.get(n, {}).get("value", "") for n in names] for r in rows)])


@click.command()
@console.json_option
def history(as_json: bool) -> None:
    """List the changes to the data folder, latest first."""
    with open_library() as library:
        changes = library.history()
    if as_json:
        console.print_json(changes)
    else:
        console.print_rows(change.values() for change in changes)


@click.command()
@console.json_option
def undo(as_json: bool) -> None:
    """Take back the latest change. Repeat to go further back."""
    with open_library() as library:
        action = library.undo()
    console.print_result({"undone": action}, f"Undone: {action}", as_json)


@click.command()
@click.argument("folder")
@console.json_option
def backup(folder: str, as_json: bool) -> None:
    """Copy the current state to FOLDER, which is then a data folder itself."""
    with open_library() as library:
        library.backup(folder)
    console.print_result({"folder": folder}, f"Backed up. Use it with --data {folder}", as_json)


@click.command()
@click.argument("url")
@console.json_option
def rebase(url: str, as_json: bool) -> None:
    """Move every URI that kos minted under a new base URL."""
    with open_library() as library:
        library.rebase(url)
    console.print_result({"base_url": url}, f"Moved to {url}", as_json)


COMMANDS = [query, history, undo, backup, rebase]
