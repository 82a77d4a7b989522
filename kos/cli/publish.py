"""`kos publish`: copying the data to an outside SPARQL engine."""

import os

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library


def read_engine_account() -> tuple[str | None, str | None]:
    """Return the user and password from the environment. Arguments would show in `ps`."""
    return os.environ.get("KOS_ENGINE_USER"), os.environ.get("KOS_ENGINE_PASSWORD")


@command(examples=["kos publish --endpoint http://localhost:3030/kos"])
@click.option(
    "--endpoint",
    required=True,
    metavar="URL",
    help="The address at which the server takes queries.",
)
@click.option(
    "--update-endpoint",
    metavar="URL",
    help="The address at which it takes updates, if that differs.",
)
@click.option("--private", is_flag=True, help="Send private schemes and their views too.")
@console.json_option
def publish(endpoint: str, update_endpoint: str | None, private: bool, as_json: bool) -> None:
    """Copy the data to an outside SPARQL server.

    You need this only to serve from that server, with `kos serve --endpoint`. Only what has changed
    is sent. If the server needs an account, set KOS_ENGINE_USER and KOS_ENGINE_PASSWORD.
    """
    user, password = read_engine_account()
    with open_library() as library:
        done = library.publish(
            endpoint, update_endpoint=update_endpoint, user=user, password=password, private=private
        )
    console.print_warnings(done["warnings"])
    lines = []
    for outcome in ("sent", "unchanged", "removed", "withheld"):
        if graphs := done[outcome]:
            heading = "Not public, so not sent" if outcome == "withheld" else outcome.capitalize()
            lines.append(f"{heading}: {', '.join(graphs)}")
    lines.append(f"Triples sent: {done['triples']:,}")
    console.print_result(done, "\n".join(lines), as_json)
