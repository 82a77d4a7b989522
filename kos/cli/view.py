"""The workbench for scripts: recipes, the review list, amendments and rules."""

import difflib
import getpass
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import reduce
from typing import TYPE_CHECKING, Any, cast

import click

from kos.cli import console
from kos.cli.abridge import print_derived
from kos.cli.data import open_folder

if TYPE_CHECKING:
    from kos.views.amendments.preview import Effect
    from kos.views.workbench import Workbench

Command = Callable[..., None]

_kind_option = click.option("--kind", default="", help="Of the note, such as class-here or see.")
_lang_option = click.option("--lang", default="", metavar="TAG", help="The note's language.")
_author_option = click.option(
    "--author", envvar="KOS_AUTHOR", show_envvar=True, help="Your user name unless given."
)
_revision_option = click.option(
    "--revision", "seen", help="Refuse if the entry has changed since `kos view entry` gave this."
)


@contextmanager
def _workbench() -> Iterator["Workbench"]:
    from kos.views.workbench import Workbench

    with console.progress_display() as progress:
        yield Workbench(open_folder(), progress)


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
    from kos.views.rules.rulebook import Rulebook
    from kos.views.view import list_views

    folder = open_folder()
    found = [view.status(Rulebook(folder.path)) for view in list_views(folder.current())]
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
    with _workbench() as bench:
        click.echo(bench.view(id).recipe_file, nl=False)


@view.command()
@click.argument("file")
@click.option("--as", "id", metavar="ID", help="In place of the ID in the file.")
@console.json_option
def apply(file: str, id: str | None, as_json: bool) -> None:
    """Derive the view that a recipe file describes."""
    from dataclasses import replace

    from kos.formats.source import Source
    from kos.views.recipe_file import read_recipe

    given = read_recipe(Source(file))
    with _workbench() as bench:
        derived = bench.derive(replace(given, id=id or given.id))
    print_derived(derived, as_json)


@view.command()
@click.argument("id")
@console.json_option
def derive(id: str, as_json: bool) -> None:
    """Derive a view again, and apply its amendments."""
    with _workbench() as bench:
        derived = bench.derive_again(id)
    print_derived(derived, as_json)


@view.command()
@click.argument("id")
@click.option("--kind", default="", help="Only items of this kind.")
@click.option("--under", default="", metavar="NOTATION", help="Only those in or under this class.")
@click.option("--settled", is_flag=True, help="List the settled items instead.")
@console.json_option
def review(id: str, kind: str, under: str, settled: bool, as_json: bool) -> None:
    """List a view's open review items."""
    from kos.views.review import filter_items, list_review_items

    with _workbench() as bench:
        found = bench.view(id)
    items = [
        item.as_json()
        for item in filter_items(found, list_review_items(found, settled), kind, under)
    ]
    _print(items, as_json, "class", "kind", "target", "documents", "amendment")


@view.command(context_settings=console.TAKES_NUMBERS)
@click.argument("id")
@click.argument("notation")
@console.lang_option
@console.json_option
def entry(id: str, notation: str, lang: str | None, as_json: bool) -> None:
    """Print the full and the abridged entry, with where each addition came from."""
    from kos.views.amendments.side_by_side import SideBySide

    with _workbench() as bench:
        found = bench.view(id, lang)
    comparison = SideBySide(found, found.entry_name(notation))
    console.print_result(comparison.as_json(), str(comparison), as_json)


@view.command()
@click.argument("id")
@console.json_option
def amendments(id: str, as_json: bool) -> None:
    """List a view's amendments, oldest first."""
    with _workbench() as bench:
        found = bench.view(id)
    held = found.held()
    rows = [a.as_json() | {"held": a.id in held} for a in found.amendments]
    if not as_json:
        rows = [row | {"held": row["held"] and "(ground changed)"} for row in rows]
    _print(rows, as_json, "id", "time", "author", "class", "summary", "held")


@view.command()
@click.argument("id")
@console.json_option
def untranslated(id: str, as_json: bool) -> None:
    """List what the frame of a mixed view still has in another language."""
    from kos.views import translation

    with _workbench() as bench:
        rows = [text.as_json() for text in translation.list_untranslated(bench.view(id))]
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
        from kos.views.amendments.model import Action, Amendment

        with _workbench() as bench:
            names = map(
                bench.view(id).entry_name, [notation] if isinstance(notation, str) else notation
            )
            asked = [Amendment(Action(action), name, **fields) for name in names]
            if preview:
                return _print_effects([e for one in asked for e in bench.preview(id, one)], as_json)
            made = [one.as_json() for one in bench.amend(id, asked, _author(author), seen)]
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


def _print_effects(effects: Sequence["Effect"], as_json: bool) -> None:
    sides = [effect.as_json() for effect in effects]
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
    with _workbench() as bench:
        gone = bench.withdraw(id, amendment, seen)
    console.print_result(gone.as_json(), f"Withdrawn at {gone.number}: {gone}", as_json)


@view.command()
@click.argument("id")
@click.argument("amendment")
@_author_option
@_revision_option
@console.json_option
def confirm(id: str, amendment: str, author: str | None, seen: str | None, as_json: bool) -> None:
    """Apply an amendment although its ground has changed."""
    with _workbench() as bench:
        made = bench.confirm(id, amendment, _author(author), seen)
    console.print_result(made.as_json(), f"Confirmed at {made.number}: {made}", as_json)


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
    from kos.formats.source import Source

    with _workbench() as bench:
        book = bench.rulebook
    for file in add:
        bench.add_rule(Source(file))
    for name in remove:
        book.remove(name)
    if on:
        book.switch(*on, on=True)
    if off:
        book.switch(*(name for name in off if name not in on), on=False)
    if show:
        return click.echo(book.rule(show).text, nl=False)
    unused = book.switched_off()
    rows = [
        {"name": r.name, "file": r.file, "on": r.name not in unused, "own": r.own}
        for r in book.rules()
    ]
    if as_json:
        return console.print_json(rows)
    console.print_rows(
        (r["name"], "on" if r["on"] else "off", "own" * bool(r["own"])) for r in rows
    )


COMMANDS = [view]
