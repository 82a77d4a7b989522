"""`kos udc explain`: the captions of the parts of a UDC number."""

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import current_state
from kos.cli.udc.arguments import given_numbers, print_faults, schedule_option

if TYPE_CHECKING:
    from kos.udc.explain import ExplainedPart


@command(takes_numbers=True)
@click.argument("numbers", nargs=-1)
@schedule_option
@console.lang_option
@console.json_option
def explain(numbers: tuple[str, ...], scheme: str | None, lang: str | None, as_json: bool) -> None:
    """Give the caption of each part of NUMBERS, or of each line of standard input."""
    from kos.notation.udc.verdict import check
    from kos.udc import explain as udc_explain

    state = current_state()
    schedule = udc_explain.find_udc_schedule(state, scheme, lang)
    if not schedule:
        console.print_warnings(["No UDC schedule is loaded, so there are no captions"])
    refused = False
    for count, (place, text) in enumerate(given_numbers(numbers)):
        checked = check(text, partial=True)
        refused |= not checked.parsed
        if as_json:
            console.print_json(udc_explain.explain_as_json(state, checked, schedule))
        elif parsed := print_faults(checked, place):
            if count:
                click.echo()
            console.print_rows(_lines(udc_explain.explain(parsed.tree, schedule), "", ""))
    if refused:
        sys.exit(1)


def _lines(part: "ExplainedPart", branch: str, indent: str) -> Iterator[tuple[str, str, str]]:
    caption = ""
    if part.meaning:
        heading, is_exact = part.meaning
        caption = heading.caption if heading.notation == part.notation else str(heading)
        caption = caption if is_exact else f"broader class: {heading}"
    yield branch + part.notation, part.role, caption
    for below in part.parts:
        more = below is not part.parts[-1]
        yield from _lines(
            below, indent + ("├─ " if more else "└─ "), indent + ("│  " if more else "   ")
        )
