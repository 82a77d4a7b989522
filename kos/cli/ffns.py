"""`kos ffns`: building, editing and using faceted schedules."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from kos.cli import console
from kos.cli.commands import Group, command
from kos.cli.data import current_state, open_library

if TYPE_CHECKING:
    from kos.faceted.editor import Edited, ScheduleEditor
    from kos.schemes.scheme import Scheme

_under = click.option("--under", required=True, metavar="NOTATION", help="The mark of its parent.")
_after = click.option(
    "--after",
    metavar="NOTATION",
    help="The mark of the class that it is to follow. By default it comes last.",
)
_first = click.option("--first", is_flag=True, help="Put it first under its parent.")
_letter = click.option(
    "--letter", metavar="CAPITAL", help="The letter of a facet. By default kos chooses one."
)
_written_in = click.option("--lang", metavar="TAG", help="The language of the captions given.")


@contextmanager
def _open_editor(id: str) -> Iterator["ScheduleEditor"]:
    with open_library() as library:
        yield library.faceted(id)


def _open_scheme(id: str, lang: str | None) -> "Scheme":
    from kos.schemes.scheme import Scheme

    return Scheme(current_state(), id, lang)


def _choose_predecessor(under: str, after: str | None, first: bool) -> str | None:
    """Return the editor's `after` argument, in which the parent itself means first."""
    if first and after:
        raise click.UsageError("Give either --first or --after")
    return under if first else after


def _print_schedule(classes: list[dict[str, Any]]) -> None:
    console.print_rows((c["notation"], "  " * (c["depth"] - 1) + c["caption"]) for c in classes)


def _print_edit(edit: "Edited", as_json: bool) -> None:
    console.print_warnings(edit.warnings)
    onward = "\n".join(f"{old} now leads to {new}" for old, new in edit.withdrawn.items())
    console.print_result(asdict(edit), onward or edit.notation, as_json)


@command(
    examples=[
        "kos ffns build garden outline.txt",
        "kos ffns build music --from thesaurus --main 78=Music",
    ]
)
@click.argument("id")
@click.argument("outline", required=False)
@click.option(
    "--from",
    "scheme",
    metavar="SCHEME",
    help="Build from this loaded scheme, and not from OUTLINE.",
)
@click.option("--symbol", help="With --from: the symbol of its one main class.")
@click.option(
    "--main",
    "mains",
    multiple=True,
    metavar="SYMBOL=CAPTION",
    help="With --from: a class to make a main class, and its symbol. May repeat.",
)
@click.option(
    "--facet",
    "facets",
    multiple=True,
    metavar="[LETTER=]CAPTION",
    help="With --from: a facet. Repeat it in citation order.",
)
@_written_in
@click.option("--title", help="The title that pages show for the schedule.")
@click.option("--encoding", help="The encoding of OUTLINE, if kos guesses it wrongly.")
@click.option("--afresh", is_flag=True, help="Assign all marks anew, even if the schedule exists.")
@console.json_option
def build(
    id: str,
    outline: str | None,
    scheme: str | None,
    symbol: str | None,
    mains: tuple[str, ...],
    facets: tuple[str, ...],
    encoding: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Build a schedule from an outline, and give every class a mark.

    ID is a short name of your choice. OUTLINE is a text file with one caption to a line, indented
    under its parent. Its first line is the main class with its symbol, such as "6 Gardening", and
    the other lines at the margin are facets.

    If the schedule exists, the classes that it has keep their marks.
    """
    with _open_editor(id) as editor:
        if outline and not (scheme or symbol or mains or facets):
            built = editor.build(outline, encoding=encoding, **options)
        elif scheme and not outline and bool(symbol) != bool(mains):
            built = editor.build_from(scheme, symbol=symbol, mains=mains, facets=facets, **options)
        else:
            raise click.UsageError("Give OUTLINE alone, or --from with either --symbol or --main")
    console.print_warnings(built.warnings)
    if as_json:
        console.print_json(asdict(built))
    else:
        _print_schedule(built.classes)


@command()
@click.argument("id")
@console.lang_option
@console.json_option
def show(id: str, lang: str | None, as_json: bool) -> None:
    """Print a schedule, and the facet formula of each main class."""
    from kos.faceted.formula import list_formulas, list_rows

    scheme = _open_scheme(id, lang)
    classes, cited = [row.as_json() for row in list_rows(scheme)], list_formulas(scheme)
    if as_json:
        console.print_json({"id": id, "classes": classes, "formulas": [f.as_json() for f in cited]})
    else:
        _print_schedule(classes)
        click.echo("".join(f"\nFormula: {formula}" for formula in cited))


@command(examples=["kos ffns insert garden 'Weeding / Hoeing' --under 6Nn"])
@click.argument("id")
@click.argument("caption")
@_under
@_after
@_first
@click.option(
    "--over",
    multiple=True,
    metavar="NOTATION",
    help="Put the new class between the parent and this child. May repeat.",
)
@_letter
@_written_in
@console.json_option
def insert(
    id: str, caption: str, under: str, after: str | None, first: bool, as_json: bool, **options: Any
) -> None:
    """Insert a class, and print its mark.

    ID is the schedule. CAPTION may have synonyms, as in "Autumn / Fall". What you insert directly
    under a main class is a facet.
    """
    with _open_editor(id) as editor:
        edit = editor.insert(
            caption, under, after=_choose_predecessor(under, after, first), **options
        )
    _print_edit(edit, as_json)


@command(examples=["kos ffns move garden 6Nu --under 6Nc"])
@click.argument("id")
@click.argument("notation")
@_under
@_after
@_first
@_letter
@console.json_option
def move(
    id: str, notation: str, under: str, after: str | None, first: bool, letter: str, as_json: bool
) -> None:
    """Move a class or facet, with all that is under it.

    ID is the schedule, and NOTATION the mark of the class. If marks have to change, the old ones
    lead to the new.
    """
    with _open_editor(id) as editor:
        edit = editor.move(
            notation, under, after=_choose_predecessor(under, after, first), letter=letter
        )
    _print_edit(edit, as_json)


@command()
@click.argument("id")
@click.argument("notation")
@click.option(
    "--into",
    metavar="NOTATION",
    help="The class to which its old mark is to lead. By default, its parent.",
)
@click.option(
    "--whole",
    is_flag=True,
    help="Remove the classes under it too. By default they move up a level.",
)
@console.json_option
def remove(id: str, notation: str, into: str | None, whole: bool, as_json: bool) -> None:
    """Remove a class or facet. Its mark is never used again."""
    with _open_editor(id) as editor:
        edit = editor.remove(notation, into=into, whole=whole)
    _print_edit(edit, as_json)


@command()
@click.argument("id")
@click.argument("notation")
@click.argument("caption")
@_written_in
@console.json_option
def rename(id: str, notation: str, caption: str, lang: str | None, as_json: bool) -> None:
    """Replace the caption and synonyms of a class. Its mark stays."""
    with _open_editor(id) as editor:
        edit = editor.rename(notation, caption, lang=lang)
    _print_edit(edit, as_json)


@command(examples=["kos ffns compose garden winter roses pruning"])
@click.argument("id")
@click.argument("terms", nargs=-1)
@click.option(
    "--in",
    "placed",
    nargs=2,
    multiple=True,
    metavar="FACET TERM",
    help="Give a term together with its facet. May repeat.",
)
@click.option(
    "--main", metavar="SYMBOL", help="The main class, if the terms could belong to several."
)
@console.lang_option
@console.json_option
def compose(
    id: str,
    terms: tuple[str, ...],
    placed: tuple[tuple[str, str], ...],
    main: str | None,
    lang: str | None,
    as_json: bool,
) -> None:
    """Make the classmark for a compound subject.

    ID is the schedule. TERMS are captions, synonyms or marks, in any order. kos puts them in
    citation order.
    """
    from kos.faceted.compose import AskedTerm, compose

    if not terms and not placed:
        raise click.UsageError("Give at least one term")
    given = [*map(AskedTerm, terms), *(AskedTerm(text, facet) for facet, text in placed)]
    compound = compose(_open_scheme(id, lang), given, main)
    console.print_result(compound.as_json(), f"{compound.notation}  {compound.caption}", as_json)


@command(examples=["kos ffns explain garden 6VlNu"])
@click.argument("id")
@click.argument("notation")
@console.lang_option
@console.json_option
def explain(id: str, notation: str, lang: str | None, as_json: bool) -> None:
    """Take a compound classmark apart, and list its rotations and its broader and narrower
    compounds.
    """
    from kos.faceted.compound import Compound

    compound = Compound.read(_open_scheme(id, lang), notation)
    if as_json:
        console.print_json(compound.as_json())
        return
    lines = [("Compound", compound.notation, compound.caption)]
    for part in compound.parts:
        gone = " (no longer in use)" if part.heading.deprecated else ""
        facet = part.facet.caption if part.facet else ""
        lines.append((facet, part.heading.notation, part.heading.caption + gone))
    if compound.current != compound.notation:
        lines.append(("Now", compound.current, ""))
    lists = (compound.rotations[1:], compound.broader, compound.narrower)
    for label, variants in zip(("Rotated", "Broader", "Narrower"), lists, strict=True):
        lines += [(label, variant.notation, variant.caption) for variant in variants]
    console.print_rows(lines)


group = Group(
    "ffns",
    """Build and edit faceted schedules, whose notation kos assigns.

    FFNS is the Flexible Faceted Notation System. You give the captions, and kos gives each class
    a mark (its notation). A new class always fits, without changing the marks of the others.
    """,
    {
        "Build and edit": [build, insert, move, rename, remove],
        "Use": [show, compose, explain],
    },
    examples=["kos ffns build garden outline.txt", "kos ffns compose garden winter roses pruning"],
)
