"""`kos abridge`: deriving a view."""

from collections import Counter
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library

if TYPE_CHECKING:
    from kos.views.workbench import Derived

draft_option = click.option(
    "--draft",
    is_flag=True,
    help="Show the view only to editors. `kos view release` then publishes versions of it.",
)


@command(
    examples=[
        "kos abridge full --as short --depth 2",
        "kos abridge full --as short --frame numbers.txt",
        "kos abridge full --as local --all",
        "kos abridge full --as ours --usage books --min-documents 20",
    ]
)
@click.argument("full")
@click.option("--as", "id", required=True, metavar="ID", help="The ID to give the view.")
@click.option(
    "--frame",
    metavar="FILE_OR_SCHEME",
    help="Retain the numbers in this file, one to a line, or those of this scheme.",
)
@console.count_option("--depth", least=1, help="Retain this many levels from the top.")
@console.count_option(
    "--length",
    least=1,
    help="Retain the numbers of at most this many letters and digits, and the classes above them.",
)
@click.option(
    "--all", "all_classes", is_flag=True, help="Retain every class, to start a local edition."
)
@click.option(
    "--expand",
    multiple=True,
    metavar="NOTATION",
    help="Also retain all under this class. May repeat.",
)
@click.option(
    "--contract", multiple=True, metavar="NOTATION", help="Drop all under this class. May repeat."
)
@click.option(
    "--usage",
    metavar="CATALOGUE",
    help="Retain the classes that this catalogue uses. With --frame, --depth or --length, only"
    " propose changes for review.",
)
@console.count_option(
    "--min-documents",
    least=1,
    help="With --usage: retain a class that has this many documents.",
)
@console.count_option(
    "--size",
    least=1,
    help="With --usage: retain about this many of the most used classes.",
)
@click.option(
    "--translate",
    metavar="TAG",
    help="Drop nothing, and show the classes of the frame in this language.",
)
@click.option(
    "--translation",
    metavar="SCHEME",
    help="With --translate: the scheme that has that language, if FULL lacks it.",
)
@click.option(
    "--source-language", metavar="TAG", help="With --translate: the language of the other classes."
)
@click.option(
    "--without-rule",
    "without_rules",
    multiple=True,
    metavar="NAME",
    help="Leave out a rule that `kos view rules` lists. May repeat.",
)
@click.option(
    "--mappings",
    multiple=True,
    metavar="FILE",
    help="A file of subject headings mapped to the abridged numbers. May repeat.",
)
@click.option(
    "--all-index-terms",
    is_flag=True,
    help="Move all index terms of a dropped class to the nearest retained class.",
)
@console.words_option
@click.option("--title", help="The title that pages show for the view.")
@draft_option
@console.json_option
def abridge(full: str, id: str, as_json: bool, **recipe: Any) -> None:
    """Derive an abridged edition of a scheme. kos calls the result a view.

    FULL is the ID of a loaded scheme. Say which classes to retain with --frame, --depth, --length,
    --all or --usage. The retained classes are the frame. Topics and references of a dropped class
    move to the nearest retained class.

    If a view with that ID exists, it is replaced and its amendments are applied again. `kos view
    review` then lists what an editor should look at.
    """
    frames = [name for name in ("frame", "depth", "length") if recipe[name] is not None]
    frames += ["all"] if recipe["all_classes"] else []
    measures = [name for name in ("min_documents", "size") if recipe[name]]
    if len(frames) > 1 or not (frames or recipe["usage"]):
        raise click.UsageError("Give one of --frame, --depth, --length and --all, or else --usage")
    if len(measures) != bool(recipe["usage"]):
        raise click.UsageError("--usage goes with either --min-documents or --size")
    if (recipe["translation"] or recipe["source_language"]) and not recipe["translate"]:
        raise click.UsageError("--translation and --source-language go with --translate")
    with open_library() as library:
        view = library.abridge(full, id, **recipe)
    print_derived(view, as_json)


def print_derived(view: "Derived", as_json: bool) -> None:
    """Print the size of a newly derived view, and count its review items by kind."""
    console.print_warnings(view.warnings)
    kinds = Counter(item["kind"] for item in view.review)
    lines = [f"Derived {view.id}: {view.classes:,} classes, {len(view.review):,} to review"]
    lines[0] += ". It is a draft, which only editors see" if view.draft else ""
    lines += [f"  {count:,} {kind}" for kind, count in kinds.most_common()]
    console.print_result(asdict(view), "\n".join(lines), as_json)
    if view.review and not as_json:
        console.hint(f"`kos view review {view.id}` lists the items to review")
