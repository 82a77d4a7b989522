"""`kos view derive`, `recipe`, `apply` and `rules`: how views are derived."""

from collections.abc import Sequence

import click

from kos.cli import console
from kos.cli.abridge import draft_option, print_derived
from kos.cli.commands import command
from kos.cli.data import open_library


@command(examples=["kos view derive short"])
@click.argument("id")
@console.json_option
def derive(id: str, as_json: bool) -> None:
    """Derive a view again by its recipe, and apply its amendments.

    Do this after loading a new version of its source. If an entry has changed since an amendment
    was made, that amendment is suspended and put on the review list.
    """
    with open_library() as library:
        derived = library.derive_again(id)
    print_derived(derived, as_json)


@command(examples=["kos view recipe short > short.toml"])
@click.argument("id")
@console.json_option
def recipe(id: str, as_json: bool) -> None:
    """Print the recipe and amendments of a view, as a TOML file for `kos view apply`."""
    with open_library() as library:
        toml = library.views.recipe(id)
    console.print_toml(toml, as_json)


@command(examples=["kos view apply short.toml --as copy"])
@click.argument("file")
@click.option(
    "--as", "id", metavar="ID", help="The ID to give the view. By default, that in the file."
)
@draft_option
@console.json_option
def apply(file: str, id: str | None, draft: bool, as_json: bool) -> None:
    """Derive the view that a recipe file describes."""
    with open_library() as library:
        derived = library.views.apply(file, id=id, draft=draft)
    print_derived(derived, as_json)


@command(examples=["kos view rules", "kos view rules --show node-labels"])
@click.option("--off", multiple=True, metavar="NAME", help="Switch a rule off for all views.")
@click.option("--on", multiple=True, metavar="NAME", help="Switch a rule on again.")
@click.option(
    "--add",
    multiple=True,
    metavar="FILE",
    help="Add a rule of your own: a SPARQL update in a file named like 65-my-rule.ru.",
)
@click.option("--remove", multiple=True, metavar="NAME", help="Remove a rule that was added.")
@click.option("--show", metavar="NAME", help="Print the SPARQL of one rule.")
@console.json_option
def rules(
    off: Sequence[str],
    on: Sequence[str],
    add: Sequence[str],
    remove: Sequence[str],
    show: str | None,
    as_json: bool,
) -> None:
    """List the abridgment rules, or change them for every view.

    A change takes effect when a view is derived again. `kos undo` does not take it back.
    """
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
    if show and as_json:
        console.print_json({"name": show, "text": rules.text(show)})
    elif show:
        click.echo(rules.text(show), nl=False)
    elif as_json:
        console.print_json(rules.all())
    else:
        console.print_rows(
            (rule["name"], "on" if rule["on"] else "off", "own" if rule["own"] else "")
            for rule in rules.all()
        )
