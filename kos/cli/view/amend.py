"""The commands of `kos view` that make, list, withdraw and confirm amendments."""

import difflib
import getpass
from collections.abc import Callable, Sequence

import click

from kos.cli import console
from kos.cli.commands import Command, command
from kos.cli.data import open_library

Callback = Callable[..., None]


_kind_option = click.option("--kind", default="", help="Of the note, such as class-here or see.")
_lang_option = click.option("--lang", default="", metavar="TAG", help="The note's language.")
_author_option = click.option(
    "--author", envvar="KOS_AUTHOR", show_envvar=True, help="Your user name unless given."
)
_revision_option = click.option(
    "--revision", "seen", help="Refuse if the entry has changed since `kos view entry` gave this."
)


def _author(given: str | None) -> str:
    try:
        return given or getpass.getuser()
    except (KeyError, OSError):
        raise click.UsageError("Say who makes the amendment, with --author") from None


def _amending(action: str, summary: str, *parameters: Callable[[Callback], Callback]) -> Command:
    """Adds the command for one action. The parameters are named as an amendment's fields."""

    def run(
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
        console.print_records(made, as_json, "id", "class", "summary")

    several = action in ("keep", "drop")
    decorators = [
        click.argument("id"),
        click.argument("notation", nargs=-1 if several else 1, required=True),
        *parameters,
        click.option("--preview", is_flag=True, help="Show the effect, and save nothing."),
        _author_option,
        _revision_option,
        console.json_option,
    ]
    run.__doc__ = summary
    for add_parameter in reversed(decorators):
        add_parameter(run)
    return command(action, takes_numbers=True)(run)


def _print_effects(sides: Sequence[dict[str, str]], as_json: bool) -> None:
    lines = (difflib.ndiff(s["before"].splitlines(), s["after"].splitlines()) for s in sides)
    text = "\n".join(line for diff in lines for line in diff if not line.startswith("?"))
    console.print_result(sides, text, as_json)


_old = click.argument("of", metavar="OLD")
_new = click.argument("text", metavar="NEW")
_which = (_kind_option, _lang_option)

ACTIONS = [
    _amending(
        "accept",
        "Settle a review item as it stands.",
        click.option("--kind", default="", help="Of the item, if the class has several."),
        click.option("--target", default="", help="Of the item, if the class has several."),
    ),
    _amending("retarget", "Correct a target. OLD is the target, or the note.", _old, _new, *_which),
    _amending("reword", "Reword a topic or note.", _old, _new, *_which),
    _amending("remove", "Remove a topic or note.", _old, *_which),
    _amending("add-topic", "Add an including topic, or one of class-here.", _new, *_which),
    _amending("add-note", "Add a note, written as it is to be printed.", _new, *_which),
    _amending("keep", "Keep classes that the frame drops. This derives the view again."),
    _amending("drop", "Drop classes that the frame keeps. This derives the view again."),
]


@command()
@click.argument("id")
@console.json_option
def amendments(id: str, as_json: bool) -> None:
    """List a view's amendments, oldest first."""
    with open_library() as library:
        rows = library.views.amendments(id)
    if not as_json:
        rows = [row | {"held": row["held"] and "(ground changed)"} for row in rows]
    console.print_records(rows, as_json, "id", "time", "author", "class", "summary", "held")


@command()
@click.argument("id")
@click.argument("amendment")
@_revision_option
@console.json_option
def withdraw(id: str, amendment: str, seen: str | None, as_json: bool) -> None:
    """Take back an amendment."""
    with open_library() as library:
        gone = library.views.withdraw(id, amendment, revision=seen)
    console.print_result(gone, f"Withdrawn at {gone['class']}: {gone['summary']}", as_json)


@command()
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
