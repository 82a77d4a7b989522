"""`kos udc explain`: the captions of the parts of a UDC number."""

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import current_state
from kos.cli.udc.arguments import print_faults, read_numbers, schedule_option

if TYPE_CHECKING:
    from kos.udc.explain import ExplainedPart


@command(takes_numbers=True, examples=["kos udc explain '821.111-1(430.1)'"])
@click.argument("numbers", nargs=-1)
@schedule_option
@console.lang_option
@console.json_option
def explain(numbers: tuple[str, ...], scheme: str | None, lang: str | None, as_json: bool) -> None:
    """Give the caption of each part of a UDC number.

    The captions come from a UDC schedule that you have loaded. With no NUMBERS, each line of
    standard input is one.
    """
    from kos.notation.udc.verdict import check
    from kos.udc import explain as udc_explain

    state = current_state()
    schedule = udc_explain.find_udc_schedule(state, scheme, lang)
    if not schedule:
        console.print_warnings(
            [
                "No UDC schedule is loaded, so there are no captions. "
                "Load one with `kos scheme load ID FILE --notation udc`"
            ]
        )
    refused = False
    for count, (place, text) in enumerate(read_numbers(numbers)):
        verdict = check(text, partial=True)
        refused |= not verdict.parsed
        if as_json:
            console.print_json(udc_explain.explain_as_json(state, verdict, schedule))
        elif parsed := print_faults(verdict, place):
            if count:
                click.echo()
            console.print_rows(_draw_tree(udc_explain.explain(parsed.tree, schedule), "", ""))
    if refused:
        sys.exit(1)


def _draw_tree(part: "ExplainedPart", branch: str, indent: str) -> Iterator[tuple[str, str, str]]:
    """Yield the notation, role and caption of a part and of those under it, as a drawn tree."""
    caption = ""
    if part.meaning:
        heading, is_exact = part.meaning
        caption = heading.caption if heading.notation == part.notation else str(heading)
        caption = caption if is_exact else f"broader class: {heading}"
    yield branch + part.notation, part.role, caption
    for below in part.parts:
        more = below is not part.parts[-1]
        yield from _draw_tree(
            below, indent + ("├─ " if more else "└─ "), indent + ("│  " if more else "   ")
        )
