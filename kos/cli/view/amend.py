"""The commands of `kos view` that make, list, withdraw and confirm amendments."""

import difflib
import getpass
from collections.abc import Callable, Sequence
from typing import Any

import click

from kos.cli import console
from kos.cli.commands import Command, command
from kos.cli.data import open_library

Callback = Callable[..., None]


_kind_option = click.option(
    "--kind", default="", help="The kind of note, such as class-here or see."
)
_lang_option = click.option("--lang", default="", metavar="TAG", help="The language of the note.")
_author_option = click.option(
    "--author",
    envvar="KOS_AUTHOR",
    show_envvar=True,
    help="Who makes the amendment. By default, your user name.",
)
_preview_option = click.option("--preview", is_flag=True, help="Show the effect, and save nothing.")
_revision_option = click.option(
    "--revision",
    help="Refuse if the entry has changed since `kos view entry --json` gave this revision.",
)


def _find_author(given: str | None) -> str:
    try:
        return given or getpass.getuser()
    except (KeyError, OSError):
        raise click.UsageError("Say who makes the amendment, with --author") from None


def _amend(
    action: str,
    id: str,
    notation: str | Sequence[str],
    author: str | None,
    revision: str | None,
    preview: bool,
    as_json: bool,
    **fields: str,
) -> None:
    """Make or preview an amendment, and print it or its effect."""
    notations = [notation] if isinstance(notation, str) else notation
    if preview:
        with open_library() as library:
            effects = library.views.preview(id, action, *notations, **fields)
        _print_effects(effects, as_json)
        return
    with open_library() as library:
        made = library.views.amend(
            id, action, *notations, author=_find_author(author), revision=revision, **fields
        )
    console.print_records(made, as_json, "id", "class", "summary")


def _make_command(
    action: str, help: str, example: str, *parameters: Callable[[Callback], Callback]
) -> Command:
    """Return the command for one action. Its parameters are named as an amendment's fields.

    `example` holds the arguments of an example that follow the view's ID.
    """

    def run(**given: Any) -> None:
        _amend(action, **given)

    several = action in ("keep", "drop")
    decorators = [
        click.argument("id"),
        click.argument("notation", nargs=-1 if several else 1, required=True),
        *parameters,
        _preview_option,
        _author_option,
        _revision_option,
        console.json_option,
    ]
    run.__doc__ = f"{help}\n\nID is the view, and NOTATION the number of the class."
    for add_parameter in reversed(decorators):
        add_parameter(run)
    return command(action, examples=[f"kos view {action} short {example}"], takes_numbers=True)(run)


def _print_effects(effects: Sequence[dict[str, str]], as_json: bool) -> None:
    """Print each entry with - before the lines that would go, and + before the new ones."""
    lines = []
    for effect in effects:
        for line in difflib.ndiff(effect["before"].splitlines(), effect["after"].splitlines()):
            if not line.startswith("?"):
                lines.append(line)
    console.print_result(effects, "\n".join(lines), as_json)


@command(
    takes_numbers=True,
    examples=["kos view accept short 005", "kos view accept short --all --kind manual-note"],
)
@click.argument("id")
@click.argument("notation", required=False)
@click.option(
    "--all",
    "every",
    is_flag=True,
    help="Accept all open items, in one step that `kos undo` takes back.",
)
@click.option("--kind", default="", help="Accept only an item of this kind.")
@click.option("--target", default="", help="Accept only an item with this target.")
@click.option(
    "--under", default="", metavar="NOTATION", help="With --all: only in or under this class."
)
@_preview_option
@_author_option
@_revision_option
@console.json_option
def accept(notation: str | None, every: bool, under: str, **given: Any) -> None:
    """Settle a review item, or many, accepting what the rules made.

    ID is the view, and NOTATION the number of the class. If that has several items, name one by
    --kind or --target. With --all in place of NOTATION, those options filter the review list.
    """
    if every == (notation is not None):
        raise click.UsageError("Give either the number of a class or --all")
    if notation is not None:
        if under:
            raise click.UsageError("--under goes with --all")
        return _amend("accept", notation=notation, **given)
    if given.pop("preview") or given.pop("revision"):
        raise click.UsageError("--preview and --revision need one class. See `kos view review`")
    _accept_all(under=under, **given)


def _accept_all(id: str, author: str | None, as_json: bool, **filters: str) -> None:
    with open_library() as library:
        made = library.views.accept_all(id, author=_find_author(author), **filters)
        left = library.views.review(id)
    console.print_result(
        made, f"Items of {id}: {len(made):,} accepted, {len(left):,} left", as_json
    )
    if any("amendment" in item for item in left):
        console.hint(f"Confirm or withdraw the suspended amendments: `kos view amendments {id}`")


_old = click.argument("of", metavar="OLD")
_new = click.argument("text", metavar="NEW")
_which = (_kind_option, _lang_option)
_caption = (
    click.argument("text", metavar="CAPTION"),
    click.option("--lang", default="", metavar="TAG", help="The language of the caption."),
)

#: The commands that make an amendment, one for each action.
ACTIONS = [
    accept,
    _make_command(
        "retarget",
        "Correct the number that a note refers to.\n\n"
        "OLD is that number, or the whole note. NEW is the right number: a class of the view,"
        " or a number that can be built from its classes.",
        "004 621.3 620",
        _old,
        _new,
        *_which,
    ),
    _make_command(
        "reword",
        "Reword a topic or note.\n\nOLD is its present wording, and NEW takes its place.",
        "004 computing 'computer use'",
        _old,
        _new,
        *_which,
    ),
    _make_command(
        "remove",
        "Remove a topic or note from an entry.\n\nOLD is its present wording.",
        "004 'data links'",
        _old,
        *_which,
    ),
    _make_command(
        "add-topic",
        "Add a topic to the including note of an entry.\n\n"
        "NEW is the topic. With --kind class-here it goes into the class-here note.",
        "004 tablets",
        _new,
        *_which,
    ),
    _make_command(
        "add-note",
        "Add a note to an entry.\n\nNEW is the note, written as it is to be printed.",
        "004 'Use with care' --preview",
        _new,
        *_which,
    ),
    _make_command(
        "recaption",
        "Give a class another caption.",
        "004 'Computers and networks'",
        *_caption,
    ),
    _make_command(
        "add-class",
        "Add a local class, which the full edition lacks.",
        "004.95 'Our computer club' --under 004",
        *_caption,
        click.option(
            "--under", required=True, metavar="NOTATION", help="The class that it goes under."
        ),
    ),
    _make_command("keep", "Retain classes that the view drops, and derive it again.", "004.1"),
    _make_command("drop", "Drop classes that the view retains, and derive it again.", "005.1 006"),
]


@command()
@click.argument("id")
@console.json_option
def amendments(id: str, as_json: bool) -> None:
    """List a view's amendments, oldest first."""
    with open_library() as library:
        rows = library.views.amendments(id)
    if not as_json:
        for row in rows:
            row["held"] = "(suspended: the entry has changed)" if row["held"] else ""
    keys = ("id", "time", "author", "class", "summary", "held")
    hint = f"{id} has no amendment. `kos view --help` lists the commands that make one"
    console.print_records(rows, as_json, *keys, if_empty=hint)


@command()
@click.argument("id")
@click.argument("amendment")
@_revision_option
@console.json_option
def withdraw(id: str, amendment: str, revision: str | None, as_json: bool) -> None:
    """Take back an amendment.

    ID is the view, and AMENDMENT the ID that `kos view amendments` lists first on its line.
    """
    with open_library() as library:
        gone = library.views.withdraw(id, amendment, revision=revision)
    console.print_result(gone, f"Withdrawn at {gone['class']}: {gone['summary']}", as_json)


@command()
@click.argument("id")
@click.argument("amendment")
@_author_option
@_revision_option
@console.json_option
def confirm(
    id: str, amendment: str, author: str | None, revision: str | None, as_json: bool
) -> None:
    """Apply a suspended amendment to the entry as it is now.

    If an entry has changed since an amendment was made, the amendment is suspended until you
    confirm or withdraw it. ID is the view, and AMENDMENT the ID that `kos view amendments` lists
    first on its line.
    """
    with open_library() as library:
        made = library.views.confirm(id, amendment, author=_find_author(author), revision=revision)
    console.print_result(made, f"Confirmed at {made['class']}: {made['summary']}", as_json)
