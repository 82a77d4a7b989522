"""Deriving a view."""

from collections import Counter
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library

if TYPE_CHECKING:
    from kos.views.workbench import Derived

_COUNT = click.IntRange(1, 10**9)


@command()
@click.argument("full")
@click.option("--as", "id", required=True, metavar="ID", help="The ID of the result.")
@click.option(
    "--frame", metavar="FILE_OR_SCHEME", help="The numbers to keep, or a scheme with them."
)
@click.option("--depth", type=_COUNT, metavar="N", help="Keep this many levels.")
@click.option(
    "--length",
    type=_COUNT,
    metavar="N",
    help="Keep the numbers of at most this many letters and digits, and all above them.",
)
@click.option("--expand", multiple=True, metavar="NOTATION", help="Keep all under this class.")
@click.option("--contract", multiple=True, metavar="NOTATION", help="Drop all under this class.")
@click.option(
    "--usage",
    metavar="CATALOGUE",
    help="Fit the view to this collection. Beside a frame, only propose changes.",
)
@click.option("--min-documents", type=_COUNT, metavar="N", help="How many a class needs.")
@click.option("--size", type=_COUNT, metavar="K", help="Keep about this many of the most used.")
@click.option(
    "--translate", metavar="TAG", help="Keep every class, and have the frame in this language."
)
@click.option("--translation", metavar="SCHEME", help="Has that language, if FULL has not.")
@click.option("--source-language", metavar="TAG", help="The language below the frame.")
@click.option(
    "--without-rule", "without_rules", multiple=True, metavar="NAME", help="Leave this rule out."
)
@click.option(
    "--mappings", multiple=True, metavar="FILE", help="Headings for the abridged numbers."
)
@click.option(
    "--all-index-terms",
    is_flag=True,
    help="Give every index term to the class that absorbs its own.",
)
@console.words_option
@click.option("--title", help="What pages call the result.")
@console.json_option
def abridge(full: str, id: str, as_json: bool, **recipe: Any) -> None:
    """Derive a view of the scheme FULL by the abridgment rules.

    Its recipe is stored, and the amendments of an earlier view under that ID are applied again.
    """
    frames = [name for name in ("frame", "depth", "length") if recipe[name] is not None]
    measures = [name for name in ("min_documents", "size") if recipe[name]]
    if len(frames) > 1 or not (frames or recipe["usage"]):
        raise click.UsageError("Give one of --frame, --depth and --length, or else --usage")
    if len(measures) != bool(recipe["usage"]):
        raise click.UsageError("--usage goes with either --min-documents or --size")
    if (recipe["translation"] or recipe["source_language"]) and not recipe["translate"]:
        raise click.UsageError("--translation and --source-language go with --translate")
    with open_library() as library:
        view = library.abridge(full, id, **recipe)
    print_derived(view, as_json)


def print_derived(view: "Derived", as_json: bool) -> None:
    console.print_warnings(view.warnings)
    kinds = Counter(item["kind"] for item in view.review)
    lines = [f"Derived {view.id}: {view.classes:,} classes, {len(view.review):,} to review"]
    lines += [f"  {count:,} {kind}" for kind, count in kinds.most_common()]
    console.print_result(asdict(view), "\n".join(lines), as_json)
