"""Editors' accounts, and which schemes only they may see."""

import sys

import click

from kos.cli import console
from kos.cli.commands import Group, command
from kos.cli.data import open_library


def _password() -> str:
    """Never an argument, which others on the machine could see."""
    if sys.stdin.isatty():
        return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.readline().rstrip("\r\n")


@command()
@click.argument("name")
@console.json_option
def add(name: str, as_json: bool) -> None:
    """Make an account. The password is asked for, or read from standard input."""
    password = _password()
    with open_library() as library:
        library.accounts.add(name, password)
    console.print_result({"name": name}, f"Added the editor {name}", as_json)


@command()
@click.argument("name")
def password(name: str) -> None:
    """Set a new password, which ends the editor's log-ins."""
    password = _password()
    with open_library() as library:
        library.accounts.set_password(name, password)
    click.echo(f"Changed the password of {name}")


@command()
@click.argument("name")
def remove(name: str) -> None:
    """Remove an account, with its log-ins and tokens."""
    with open_library() as library:
        library.accounts.remove(name)
    click.echo(f"Removed the editor {name}")


@command("list")
@console.json_option
def list_(as_json: bool) -> None:
    """List the accounts."""
    with open_library() as library:
        rows = library.accounts.all()
    if as_json:
        console.print_json(rows)
    else:
        console.print_rows((row["name"], f"tokens: {row['tokens']}") for row in rows)


@command()
@click.argument("name")
@click.option("--revoke", is_flag=True, help="Instead, end all the editor's tokens.")
def token(name: str, revoke: bool) -> None:
    """Print a new token, which a script sends as "Authorization: Bearer TOKEN"."""
    with open_library() as library:
        if revoke:
            library.accounts.revoke_tokens(name)
            text = f"Revoked the tokens of {name}"
        else:
            text = library.accounts.new_token(name)
    click.echo(text)


group = Group(
    "editor",
    """Manage the accounts of those who may edit in the browser.

    While there is no account, nobody can change anything through the web.
    """,
    {"Commands": [add, list_, password, token, remove]},
    examples=["kos editor add cataloguer"],
)
