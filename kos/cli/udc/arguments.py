"""How the UDC commands take numbers, descriptions and a schedule."""

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import click

from kos.cli.console import print_warnings, standard_input

if TYPE_CHECKING:
    from kos.notation.udc import Parsed
    from kos.notation.udc.verdict import Verdict


def descriptions_in(texts: Iterable[str]) -> dict[str, str]:
    """By language, from texts written as LANGUAGE=TEXT."""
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
    callback=lambda _context, _option, texts: descriptions_in(texts),
    help="What the number means. Repeat it for each language.",
)


schedule_option = click.option(
    "--scheme", metavar="ID", help="The UDC schedule that gives captions: by default the largest."
)


def given_numbers(arguments: Iterable[str]) -> Iterable[tuple[str, str]]:
    """The arguments, or else the lines of standard input; each after the name of its place."""
    return [("", _printable(argument)) for argument in arguments] or input_lines()


def input_lines() -> Iterator[tuple[str, str]]:
    """The lines that are not blank, each after the words that name its place."""
    with standard_input() as source, source.open_text() as lines:
        for number, line in enumerate(lines, 1):
            if line.strip():
                yield f"standard input, line {number}: ", line.rstrip("\r\n")


def _printable(argument: str) -> str:
    """Bytes that are not valid in the console's encoding could not be printed back."""
    return re.sub("[\ud800-\udfff]", "\ufffd", argument)


def print_faults(checked: "Verdict", place: str) -> "Parsed | None":
    """Prints why a number is refused, or else its warnings. Gives it unless it is refused."""
    if checked.parsed:
        print_warnings(f"{place}{checked.text}: {warning}" for warning in checked.parsed.warnings)
    else:
        click.echo(f"Error: {place}{checked.message}", err=True)
    return checked.parsed
