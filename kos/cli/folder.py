"""The commands for the data folder as a whole: query, history, undo, backup, verify, rebase."""

from typing import Any

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library
from kos.progress import Report


@command(
    examples=[
        "kos query 'SELECT ?n { ?class skos:notation ?n } LIMIT 10'",
        "kos query - < query.rq",
    ]
)
@click.argument("sparql")
@console.json_option
def query(sparql: str, as_json: bool) -> None:
    """Run a SPARQL query over everything that is loaded.

    Give - to read the query from standard input. Common prefixes, such as skos: and kos:, need no
    declaration.
    """
    text = sparql
    if sparql == "-":
        with console.open_standard_input() as source:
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
        rows = [names]
        for binding in answer["results"]["bindings"]:
            rows.append([binding.get(name, {}).get("value", "") for name in names])
        console.print_rows(rows)


@command()
@console.json_option
def history(as_json: bool) -> None:
    """List the changes to the data folder, latest first."""
    with open_library() as library:
        changes = library.history()
    if as_json:
        console.print_json(changes)
    else:
        console.print_rows(
            [change.values() for change in changes],
            "Nothing is loaded yet. Begin with `kos scheme load ID FILE`, or try `kos demo`",
        )


@command()
@console.json_option
def undo(as_json: bool) -> None:
    """Take back the latest change. Repeat it to go further back.

    Changes to accounts and to the abridgment rules are not taken back.
    """
    with open_library() as library:
        action = library.undo()
    console.print_result({"undone": action}, f"Undone: {action}", as_json)


@command(examples=["kos backup kos-backup"])
@click.argument("folder")
@console.json_option
def backup(folder: str, as_json: bool) -> None:
    """Copy the data to a new folder, and check the copy.

    The copy is a data folder itself, to use with --data. The service may go on running.
    """
    with open_library() as library:
        library.backup(folder)
    text = f"Backed up and verified. Use it with --data {folder}"
    console.print_result({"folder": folder}, text, as_json)


@command(examples=["kos verify", "kos verify --repair"])
@click.option(
    "--repair",
    is_flag=True,
    help="Repair the folder, going back to the latest undamaged version if need be.",
)
@console.json_option
def verify(repair: bool, as_json: bool) -> None:
    """Check the data folder for damage, and repair it if you ask.

    It checks the stored data, the indexes, the accounts and the rules. The exit status is 1 if the
    folder is left damaged. A repair deletes nothing: it moves what is damaged into the folder
    "damaged".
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


@command(examples=["kos rebase https://example.org/kos/"])
@click.argument("url")
@console.json_option
def rebase(url: str, as_json: bool) -> None:
    """Change the address with which the URIs of your classes begin.

    Do this when the service moves to its public address. URIs that came with a file stay as they
    are.
    """
    with open_library() as library:
        library.rebase(url)
    console.print_result({"base_url": url}, f"Moved to {url}", as_json)
