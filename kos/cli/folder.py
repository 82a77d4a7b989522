"""Commands on the data folder as a whole."""

from typing import Any

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library
from kos.progress import Report


@command()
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


@command()
@console.json_option
def history(as_json: bool) -> None:
    """List the changes to the data folder, latest first."""
    with open_library() as library:
        changes = library.history()
    if as_json:
        console.print_json(changes)
    else:
        console.print_rows(change.values() for change in changes)


@command()
@console.json_option
def undo(as_json: bool) -> None:
    """Take back the latest change. Repeat to go further back."""
    with open_library() as library:
        action = library.undo()
    console.print_result({"undone": action}, f"Undone: {action}", as_json)


@command()
@click.argument("folder")
@console.json_option
def backup(folder: str, as_json: bool) -> None:
    """Copy the current state to FOLDER and verify the copy, which is a data folder itself."""
    with open_library() as library:
        library.backup(folder)
    text = f"Backed up and verified. Use it with --data {folder}"
    console.print_result({"folder": folder}, text, as_json)


@command()
@click.option("--repair", is_flag=True, help="Go back to the newest sound snapshot if need be.")
@console.json_option
def verify(repair: bool, as_json: bool) -> None:
    """Check the pointer, the stores' checksums, the indexes, the accounts and the rules.

    The exit status is 1 if the folder is left damaged. A repair deletes no data: it moves what
    is damaged into the folder "damaged".
    """
    with open_library() as library:
        found = library.verify(repair=repair)
    console.print_result(found, "\n".join(_describe_verification(found)), as_json)
    if found["ok"]:
        return
    if found["repairable"]:
        raise click.ClickException("The data folder is damaged. Run kos verify --repair")
    raise click.ClickException(
        "No snapshot is sound, so nothing can be repaired and nothing was changed. Restore a backup"
    )


def _describe_verification(found: dict[str, Any]) -> list[str]:
    """Return the lines that tell an operator what was found, done and lost."""
    counts = ", ".join(f"{what}: {count:,}" for what, count in found["checked"].items())
    lines = [f"Checked the pointer and the rules; {counts}"]
    lines += [f"Problem: {problem['message']}" for problem in found["problems"]]
    lines += found["repairs"]
    if found["lost"]:
        lines.append("These changes are lost:" if found["ok"] else "A repair loses these changes:")
        for change in found["lost"]:
            lines.append(f"  {change['number']}  {change['time'] or '-'}  {change['action']}")
    elif found["problems"] and found["repairable"]:
        lines.append(
            f"No change to a scheme or catalogue {'is' if found['ok'] else 'would be'} lost"
        )
    if found["ok"]:
        lines.append("The data folder is sound" + (" again" if found["repairs"] else ""))
    return lines


@command()
@click.argument("url")
@console.json_option
def rebase(url: str, as_json: bool) -> None:
    """Move every URI that kos minted under a new base URL."""
    with open_library() as library:
        library.rebase(url)
    console.print_result({"base_url": url}, f"Moved to {url}", as_json)
