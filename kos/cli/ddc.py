"""`kos ddc`: the commands for numbers of the Dewey Decimal Classification."""

import sys
from typing import Any

import click

from kos.cli.commands import Group, command
from kos.cli.console import json_option, lang_option, print_json, print_rows, print_warnings
from kos.cli.data import current_state, open_library
from kos.cli.udc.arguments import read_numbers

schedule_option = click.option(
    "--scheme",
    metavar="ID",
    help="The Dewey schedule that gives the instructions and captions. By default, the largest "
    "that is loaded. With ddc, only the general patterns are used.",
)


@command(examples=["kos ddc parse 598.0944", "kos ddc parse --scheme full --json < numbers.txt"])
@click.argument("numbers", nargs=-1)
@schedule_option
@lang_option
@json_option
def parse(numbers: tuple[str, ...], scheme: str | None, lang: str | None, as_json: bool) -> None:
    """Take built Dewey numbers apart, into their base and the classes added to it.

    With no NUMBERS, each line of standard input is one. Where no schedule says how a number was
    built, the general patterns of the DDC are used, and a warning says so.
    """
    from kos.ddc.explain import BY_PATTERNS, explain_as_json
    from kos.notation.ddc import SYSTEM
    from kos.schemes.schedules import find_schedule

    schedule = find_schedule(current_state(), SYSTEM, scheme, lang)
    refused = by_patterns = False
    for place, text in read_numbers(numbers):
        answer = explain_as_json(text, schedule)
        refused |= not answer["ok"]
        by_patterns |= BY_PATTERNS in answer["warnings"]
        if as_json:
            print_json(answer)
        elif answer["ok"]:
            _print_explanation(answer)
            print_warnings(f"{place}{text}: {w}" for w in answer["warnings"] if w != BY_PATTERNS)
        else:
            click.echo(f"Error: {place}{answer['error']}", err=True)
    print_warnings([BY_PATTERNS] if by_patterns else [])
    if refused:
        sys.exit(1)


def _print_explanation(answer: dict[str, Any]) -> None:
    click.echo(f"{answer['notation']}  {answer['caption'] or ''}".rstrip())
    rows = [("", answer["base"], "base", answer["base_caption"] or "")]
    for part in answer["parts"]:
        caption = part["caption"] or ""
        caption = caption if part["exact"] or not caption else f"(within {caption})"
        rows.append(
            ("", part["notation"], "by pattern" if part["by_pattern"] else "added", caption)
        )
    rows += [("", digits, "a subdivision of its own", "") for digits in answer["own_digits"]]
    print_rows(rows)


@command(examples=["kos ddc build 598 T1--09 T2--44 --scheme full"])
@click.argument("base")
@click.argument("parts", nargs=-1, required=True)
@schedule_option
@lang_option
@click.option("--marc", is_flag=True, help="Print the MARC 21 fields 082 and 085.")
@json_option
def build(
    base: str,
    parts: tuple[str, ...],
    scheme: str | None,
    lang: str | None,
    marc: bool,
    as_json: bool,
) -> None:
    """Build a Dewey number, by adding each of the PARTS to the BASE in turn.

    A part is a number from a table, such as T2--44, or a class. Table 1 can be added to any class.
    All else is refused unless an instruction allows it.
    """
    with open_library(with_progress=False) as library:
        built = library.ddc.build(base, *parts, scheme=scheme, lang=lang)
    print_warnings(built["warnings"])
    if as_json:
        print_json(built)
    else:
        click.echo("\n".join(built["marc"]) if marc else built["notation"])


group = Group(
    "ddc",
    """Take Dewey numbers apart, and build them.

    DDC is the Dewey Decimal Classification. A number from one of its tables is written as T2--44.
    """,
    {"Work with built numbers": [parse, build]},
    examples=["kos ddc parse 598.0944", "kos ddc build 598 T1--09 T2--44"],
)
