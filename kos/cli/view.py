"""The workbench for scripts: recipes, the review list, amendments and rules."""

import difflib
import getpass
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, cast

import click

from kos.cli import console
from kos.cli.abridge import print_derived
from kos.cli.data import current_state, open_library

Command = Callable[..., None]

_kind_option = click.option("--kind", default="", help="Of the note, such as class-here or see.")
_lang_option = click.option("--lang", default="", metavar="TAG", help="The note's language.")
_author_option = click.option(
    "--author", envvar="KOS_AUTHOR", show_envvar=True, help="Your user name unless given."
)
_revision_option = click.option(
    "--revision", "seen", help="Refuse if the entry has changed since `kos view entry` gave this."
)


def _print(found: Sequence[dict[str, Any]], as_json: bool, *columns: str) -> None:
    if as_json:
        console.print_json(found)
    else:
        console.print_rows([row.get(key) or "" for key in columns] for row in found)


def _author(given: str | None) -> str:
    try:
        return given or getpass.getuser()
    except (KeyError, OSError):
        raise click.UsageError("Say who makes the amendment, with --author") from None


@click.group()
def view() -> None:
    """Review and amend the views that kos abridge derives."""


@view.command("list")
@console.json_option
def list_(as_json: bool) -> None:
    """List the views, and say which are stale."""
    with open_library() as library:
        found = library.views.all()
    if as_json:
        return console.print_json(found)
    console.print_rows(
        (
            f"{status['id']} from {status['source']}",
            "{classes:,} classes, {open:,} to review, {amendments:,} amended".format(**status),
            f"stale: {', '.join(status['changed'])} changed" if status["stale"] else "",
        )
        for status in found
    )


@view.command()
@click.argument("id")
def recipe(id: str) -> None:
    """Print a view's recipe and amendments as TOML."""
    with open_library() as library:
        toml = library.views.recipe(id)
    click.echo(toml, nl=False)


@view.command()
@click.argument("file")
@click.option("--as", "id", metavar="ID", help="In place of the ID in the file.")
@console.json_option
def apply(file: str, id: str | None, as_json: bool) -> None:
    """Derive the view that a recipe file describes."""
    with open_library() as library:
        derived = library.views.apply(file, id=id)
    print_derived(derived, as_json)


@view.command()
@click.argument("id")
@console.json_option
def derive(id: str, as_json: bool) -> None:
    """Derive a view again, and apply its amendments."""
    with open_library() as library:
        derived = library.derive_again(id)
    print_derived(derived, as_json)


@view.command()
@click.argument("id")
@click.option("--kind", default="", help="Only items of this kind.")
@click.option("--under", default="", metavar="NOTATION", help="Only those in or under this class.")
@click.option("--settled", is_flag=True, help="List the settled items instead.")
@console.json_option
def review(id: str, kind: str, under: str, settled: bool, as_json: bool) -> None:
    """List a view's open review items."""
    with open_library() as library:
        items = library.views.review(id, kind=kind, under=under, settled=settled)
    _print(items, as_json, "class", "kind", "target", "documents", "amendment")


@view.command(context_settings=console.TAKES_NUMBERS)
@click.argument("id")
@click.argument("notation")
@console.lang_option
@console.json_option
def entry(id: str, notation: str, lang: str | None, as_json: bool) -> None:
    """Print the full and the abridged entry, with where each addition came from."""
    from kos.views.amendments.side_by_side import SideBySide
    from kos.views.view import View

    found = View(current_state(), id, lang)
    comparison = SideBySide(found, found.entry_name(notation))
    console.print_result(comparison.as_json(), str(comparison), as_json)


@view.command()
@click.argument("id")
@console.json_option
def amendments(id: str, as_json: bool) -> None:
    """List a view's amendments, oldest first."""
    with open_library() as library:
        rows = library.views.amendments(id)
    if not as_json:
        rows = [row | {"held": row["held"] and "(ground changed)"} for row in rows]
    _print(rows, as_json, "id", "time", "author", "class", "summary", "held")


@view.command()
@click.argument("id")
@console.json_option
def untranslated(id: str, as_json: bool) -> None:
    """List what the frame of a mixed view still has in another language."""
    with open_library() as library:
        rows = library.views.untranslated(id)
    _print(rows, as_json, "class", "part", "lang", "text")


def _amending(action: str, summary: str, *parameters: Callable[[Command], Command]) -> None:
    """Adds the command for one action. The parameters are named as an amendment's fields."""

    def command(
        id: str,
        notation: str | Sequence[str],
        author: str | None,
        seen: str | None,
        preview: bool,
        as_json: bool,
        **fields: str,
    ) -> None:
        notations = [notation] if isinstance(notation, str) else notation
        if preview:
            with open_library() as library:
                effects = library.views.preview(id, action, *notations, **fields)
            _print_effects(effects, as_json)
            return
        with open_library() as library:
            made = library.views.amend(
                id, action, *notations, author=_author(author), revision=seen, **fields
            )
        _print(made, as_json, "id", "class", "summary")

    several = action in ("keep", "drop")
    decorators: list[Callable[[Command], Command]] = [
        view.command(action, help=summary, context_settings=console.TAKES_NUMBERS),
        click.argument("id"),
        click.argument("notation", nargs=-1 if several else 1, required=True),
        *parameters,
        click.option("--preview", is_flag=True, help="Show the effect, and save nothing."),
        _author_option,
        _revision_option,
        console.json_option,
    ]
    reduce(lambda inner, decorate: decorate(inner), reversed(decorators), cast(Command, command))


def _print_effects(sides: Sequence[dict[str, str]], as_json: bool) -> None:
    lines = (difflib.ndiff(s["before"].splitlines(), s["after"].splitlines()) for s in sides)
    text = "\n".join(line for diff in lines for line in diff if not line.startswith("?"))
    console.print_result(sides, text, as_json)


_old = click.argument("of", metavar="OLD")
_new = click.argument("text", metavar="NEW")
_which = (_kind_option, _lang_option)

_amending(
    "accept",
    "Settle a review item as it stands.",
    click.option("--kind", default="", help="Of the item, if the class has several."),
    click.option("--target", default="", help="Of the item, if the class has several."),
)
_amending("retarget", "Correct a target. OLD is the target, or the note.", _old, _new, *_which)
_amending("reword", "Reword a topic or note.", _old, _new, *_which)
_amending("remove", "Remove a topic or note.", _old, *_which)
_amending("add-topic", "Add an including topic, or one of class-here.", _new, *_which)
_amending("add-note", "Add a note, written as it is to be printed.", _new, *_which)
_amending("keep", "Keep classes that the frame drops. This derives the view again.")
_amending("drop", "Drop classes that the frame keeps. This derives the view again.")


@view.command()
@click.argument("id")
@click.argument("amendment")
@_revision_option
@console.json_option
def withdraw(id: str, amendment: str, seen: str | None, as_json: bool) -> None:
    """Take back an amendment."""
    with open_library() as library:
        gone = library.views.withdraw(id, amendment, revision=seen)
    console.print_result(gone, f"Withdrawn at {gone['class']}: {gone['summary']}", as_json)


@view.command()
@click.argument("id")
@click.argument("amendment")
@_author_option
@_revision_option
@console.json_option
def confirm(id: str, amendment: str, author: str | None, seen: str | None, as_json: bool) -> None:
    """Apply an amendment although its ground has changed."""
    with open_library() as library:
        made = library.views.confirm(id, amendment, author=_author(author), revision=seen)
    console.print_result(made, f"Confirmed at {made['class']}: {made['summary']}", as_json)


@view.command()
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


COMMANDS = [view]
