"""`kos editor`: the editors' accounts."""

import sys

import click

from kos.cli import console
from kos.cli.commands import Group, command
from kos.cli.data import open_library


def _ask_password() -> str:
    """Ask for a password. It is never an argument, which others on the machine could see."""
    if sys.stdin.isatty():
        return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.readline().rstrip("\r\n")


@command(examples=["kos editor add cataloguer"])
@click.argument("name")
@console.json_option
def add(name: str, as_json: bool) -> None:
    """Make an account for an editor.

    The password is asked for, or read from standard input.
    """
    password = _ask_password()
    with open_library() as library:
        library.accounts.add(name, password)
    console.print_result({"name": name}, f"Added the editor {name}", as_json)


@command()
@click.argument("name")
@console.json_option
def password(name: str, as_json: bool) -> None:
    """Give an editor a new password, which logs them out everywhere."""
    password = _ask_password()
    with open_library() as library:
        library.accounts.set_password(name, password)
    console.print_result({"name": name}, f"Changed the password of {name}", as_json)


@command()
@click.argument("name")
@console.json_option
def remove(name: str, as_json: bool) -> None:
    """Remove an account, with its log-ins and tokens."""
    with open_library() as library:
        library.accounts.remove(name)
    console.print_result({"name": name}, f"Removed the editor {name}", as_json)


@command("list")
@console.json_option
def list_(as_json: bool) -> None:
    """List the accounts."""
    with open_library() as library:
        rows = library.accounts.all()
    if as_json:
        console.print_json(rows)
    else:
        console.print_rows(
            [(row["name"], f"tokens: {row['tokens']}") for row in rows],
            "There is no editor yet. Make an account with `kos editor add NAME`",
        )


@command()
@click.argument("name")
@click.option("--revoke", is_flag=True, help="End all the editor's tokens, and make no new one.")
@console.json_option
def token(name: str, revoke: bool, as_json: bool) -> None:
    """Print a new token, with which a script can edit as this editor.

    The script sends it in the header "Authorization: Bearer TOKEN". It is shown only once.
    """
    with open_library() as library:
        accounts = library.accounts
    if revoke:
        accounts.revoke_tokens(name)
        console.print_result({"name": name}, f"Revoked the tokens of {name}", as_json)
    else:
        token = accounts.new_token(name)
        console.print_result({"name": name, "token": token}, token, as_json)


group = Group(
    "editor",
    """Manage the accounts of those who may edit in the browser.

    While there is no account, nobody can change anything through the web.
    """,
    {"Commands": [add, list_, password, token, remove]},
    examples=["kos editor add cataloguer"],
)
