"""`kos view release`, `releases` and `changes`: publishing a draft, and what was published."""

from dataclasses import asdict
from typing import Any

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library


@command(
    examples=["kos view release next --as short", "kos view release next --as short --version 2.1"]
)
@click.argument("draft")
@click.option("--as", "id", required=True, metavar="ID", help="The ID under which readers get it.")
@click.option("--version", metavar="V", help="By default 1, or else one more than last time.")
@click.option("--force", is_flag=True, help="Release it in spite of what the checks find.")
@console.json_option
def release(draft: str, id: str, version: str | None, force: bool, as_json: bool) -> None:
    """Check a draft, and publish it as a version that never changes.

    Open review items, references to nowhere and errors of `kos scheme check` stop the release. The
    draft stays, for work on the next version.

    A class that the last release had and this one lacks keeps its URI. It is deprecated, and points
    to the class that took it over.
    """
    with open_library() as library:
        done = library.release(draft, id, version=version, force=force)
    console.print_warnings(done.warnings)
    lines = [f"Released {done.id}, version {done.version}: {done.classes:,} classes"]
    lines += [f"  {count:,} {kind}" for kind, count in done.changes.items()]
    console.print_result(asdict(done), "\n".join(lines), as_json)
    if done.changes and not as_json:
        console.hint(f"`kos view changes {done.id}` lists the changes")


@command(
    examples=[
        "kos view releases short",
        "kos scheme export short@1 -o short-1.ttl",
        "kos scheme diff short@1 short@2",
    ]
)
@click.argument("id")
@console.json_option
def releases(id: str, as_json: bool) -> None:
    """List the releases of a scheme, latest first.

    Each has a name such as short@1, by which `kos scheme show`, `export` and `diff` read it.
    """
    with open_library() as library:
        found = library.releases(id)
    if as_json:
        console.print_json(found)
    else:
        console.print_rows(
            ((each["id"], each["date"], f"{each['classes']:,} classes") for each in found),
            f"{id} is not a release. Make one with `kos view release DRAFT --as ID`",
        )


@command(examples=["kos view changes short", "kos view changes short@2"])
@click.argument("id")
@console.json_option
def changes(id: str, as_json: bool) -> None:
    """List the classes that a release added, changed, dropped or restored.

    A dropped class is listed as reused if its number now stands for another subject. To see how
    entries changed, use `kos scheme diff`.
    """
    with open_library() as library:
        found = library.release_changes(id)
    if as_json:
        console.print_json(found)
    else:
        console.print_rows(
            ((change["change"], change["notation"], _describe(change)) for change in found),
            f"No class has changed, or this is the first release. See `kos view releases {id}`",
        )


def _describe(change: dict[str, Any]) -> str:
    text = str(change["caption"])
    if successors := change["replaced_by"]:
        text += " -> " + ", ".join(new["notation"] or new["caption"] for new in successors)
    if reusing := change["number_reused_by"]:
        text += f" ({reusing['notation']} is now {reusing['caption']})"
    return text
