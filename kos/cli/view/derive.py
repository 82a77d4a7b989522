"""`kos view derive`, `recipe`, `apply` and `rules`: how views are derived."""

from collections.abc import Sequence

import click

from kos.cli import console
from kos.cli.abridge import print_derived
from kos.cli.commands import command
from kos.cli.data import open_library


@command()
@click.argument("id")
@console.json_option
def derive(id: str, as_json: bool) -> None:
    """Derive a view again, and apply its amendments."""
    with open_library() as library:
        derived = library.derive_again(id)
    print_derived(derived, as_json)


@command()
@click.argument("id")
def recipe(id: str) -> None:
    """Print a view's recipe and amendments as TOML."""
    with open_library() as library:
        toml = library.views.recipe(id)
    click.echo(toml, nl=False)


@command()
@click.argument("file")
@click.option("--as", "id", metavar="ID", help="In place of the ID in the file.")
@console.json_option
def apply(file: str, id: str | None, as_json: bool) -> None:
    """Derive the view that a recipe file describes."""
    with open_library() as library:
        derived = library.views.apply(file, id=id)
    print_derived(derived, as_json)


@command()
@click.option("--off", multiple=True, metavar="NAME", help="Switch a rule off for all views.")
@click.option("--on", multiple=True, metavar="NAME", help="Switch it on again.")
@click.option("--add", multiple=True, metavar="FILE", help="Add a rule, such as 65-my-rule.ru.")
@click.option("--remove", multiple=True, metavar="NAME", help="Remove a rule that was added.")
@click.option("--show", metavar="NAME", help="Print one rule.")
@console.json_option
def rules(
    off: Sequence[str],
    on: Sequence[str],
    add: Sequence[str],
    remove: Sequence[str],
    show: str | None,
    as_json: bool,
) -> None:
    """List the abridgment rules, or change them for this data folder."""
    with open_library() as library:
        rules = library.rules
    for file in add:
        rules.add(file)
    for name in remove:
        rules.remove(name)
    if on:
        rules.switch(*on, on=True)
    if off:
        rules.switch(*(name for name in off if name not in on), on=False)
    if show:
        return click.echo(rules.text(show), nl=False)
    rows = rules.all()
    if as_json:
        return console.print_json(rows)
    console.print_rows(
        (r["name"], "on" if r["on"] else "off", "own" * bool(r["own"])) for r in rows
    )
