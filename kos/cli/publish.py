"""Publishing to an outside SPARQL engine."""

import os

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library


def engine_account() -> tuple[str | None, str | None]:
    """Return the user and password from the environment. Arguments would show in `ps`."""
    return os.environ.get("KOS_ENGINE_USER"), os.environ.get("KOS_ENGINE_PASSWORD")


@command()
@click.option("--endpoint", required=True, metavar="URL", help="Where the engine takes queries.")
@click.option("--update-endpoint", metavar="URL", help="Where it takes updates, if elsewhere.")
@click.option("--private", is_flag=True, help="Send private schemes and their views too.")
@console.json_option
def publish(endpoint: str, update_endpoint: str | None, private: bool, as_json: bool) -> None:
    """Copy the graphs to a SPARQL 1.1 server, for `kos serve --endpoint` to serve from.

    An account there is given by KOS_ENGINE_USER and KOS_ENGINE_PASSWORD.
    """
    user, password = engine_account()
    with open_library() as library:
        done = library.publish(
            endpoint, update_endpoint=update_endpoint, user=user, password=password, private=private
        )
    console.print_warnings(done["warnings"])
    lines = []
    for outcome, graphs in done.items():
        if graphs and outcome != "warnings":
            lines.append(f"{outcome.capitalize()}: {', '.join(graphs)}")
    console.print_result(done, "\n".join(lines), as_json)
