"""Publishing to an outside SPARQL engine."""

import os
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from kos.cli import console
from kos.cli.data import open_folder
from kos.errors import KosError
from kos.progress import Report

if TYPE_CHECKING:
    from kos.store.remote.client import Endpoint


def open_endpoint(url: str, update_url: str | None = None) -> "Endpoint":
    """Credentials come from the environment: arguments show in the list of processes."""
    from kos.store.remote.client import Endpoint

    user, password = os.environ.get("KOS_ENGINE_USER"), os.environ.get("KOS_ENGINE_PASSWORD")
    return Endpoint.at(url, update_url, user, password)


@click.command()
@click.option("--endpoint", required=True, metavar="URL", help="Where the engine takes queries.")
@click.option("--update-endpoint", metavar="URL", help="Where it takes updates, if elsewhere.")
@click.option("--private", is_flag=True, help="Send private schemes and their views too.")
@console.json_option
def publish(endpoint: str, update_endpoint: str | None, private: bool, as_json: bool) -> None:
    """Copy the graphs to a SPARQL 1.1 server, for `kos serve --endpoint` to serve from.

    An account there is given by KOS_ENGINE_USER and KOS_ENGINE_PASSWORD.
    """
    from kos.store.remote.publish import publish
    from kos.store.snapshots import Snapshot

    folder = open_folder()
    state = folder.current()
    if not isinstance(state, Snapshot):
        raise KosError(f"{folder.path} holds nothing to publish")
    with console.progress_display() as progress:
        report = Report(progress)
        engine = open_endpoint(endpoint, update_endpoint)
        done = asdict(publish(state, state.withheld, engine, report, private=private))
    console.print_warnings(report.warnings)
    lines = (f"{what.capitalize()}: {', '.join(graphs)}" for what, graphs in done.items() if graphs)
    console.print_result({**done, "warnings": report.warnings}, "\n".join(lines), as_json)


COMMANDS = [publish]
