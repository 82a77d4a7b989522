"""How the UDC commands take numbers, descriptions and a schedule."""

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import click

from kos.cli.console import open_standard_input, print_warnings

if TYPE_CHECKING:
    from kos.notation.udc import Parsed
    from kos.notation.udc.verdict import Verdict


def parse_descriptions(texts: Iterable[str]) -> dict[str, str]:
    """Return descriptions by language, from texts written as LANGUAGE=TEXT."""
    from pyoxigraph import Literal

    from kos.formats.source import clean

    descriptions = {}
    for text in texts:
        language, _sign, words = map(clean, text.partition("="))
        try:
            language = Literal(words, language=language).language or ""
        except ValueError:
            language = ""
        if not (language and words):
            raise click.BadParameter(f"write LANGUAGE=TEXT, as in 'en=Mining', not {text!r}")
        if language in descriptions:
            raise click.BadParameter(f"there are two descriptions in {language}")
        descriptions[language] = words
    return descriptions


descriptions_option = click.option(
    "--description",
    "descriptions",
    multiple=True,
    metavar="LANGUAGE=TEXT",
    callback=lambda _context, _option, texts: parse_descriptions(texts),
    help="What the number means. Repeat it for each language.",
)


schedule_option = click.option(
    "--scheme",
    metavar="ID",
    help="The UDC schedule that gives the captions. By default, the largest that is loaded.",
)


def read_numbers(arguments: Iterable[str]) -> Iterable[tuple[str, str]]:
    """Return the arguments, or else the lines of standard input, each as (place, text)."""
    return [("", _make_printable(argument)) for argument in arguments] or read_input_lines()


def read_input_lines() -> Iterator[tuple[str, str]]:
    """Yield each line that is not blank as (place, text). The place begins a message."""
    with open_standard_input() as source, source.open_text() as lines:
        for number, line in enumerate(lines, 1):
            if line.strip():
                yield f"standard input, line {number}: ", line.rstrip("\r\n")


def _make_printable(argument: str) -> str:
    """Replace the bytes that are not valid in the console's encoding, and cannot be printed."""
    return re.sub("[\ud800-\udfff]", "\ufffd", argument)


def print_faults(verdict: "Verdict", place: str) -> "Parsed | None":
    """Print why a number is refused, or its warnings. Return it parsed, or None if refused."""
    if verdict.parsed:
        print_warnings(f"{place}{verdict.text}: {warning}" for warning in verdict.parsed.warnings)
    else:
        click.echo(f"Error: {place}{verdict.message}", err=True)
    return verdict.parsed
