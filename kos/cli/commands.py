"""The kinds of command and group that kos is made of, and how their help is laid out."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import click

from kos.cli.data import data_options


class Command(click.Command):
    """A command that takes the data folder's options, and ends its help with examples."""

    def __init__(self, *args: Any, examples: Sequence[str] = (), **settings: Any) -> None:
        super().__init__(*args, **settings)
        self.examples = examples
        data_options(self)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Write the examples after the options."""
        _write_examples(self.examples, formatter)


class Group(click.Group):
    """A group of commands, which its help lists under headings, each with its whole summary."""

    def __init__(
        self,
        name: str,
        help: str,
        sections: Mapping[str, Sequence[click.Command]],
        examples: Sequence[str] = (),
        **settings: Any,
    ) -> None:
        commands = [command for section in sections.values() for command in section]
        super().__init__(name, commands, help=help, **settings)
        self.sections, self.examples = sections, examples

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """List the commands by section. Click's own list would cut long summaries short."""
        width = max(map(len, self.commands))
        for heading, commands in self.sections.items():
            with formatter.section(heading):
                formatter.write_dl([(f"{c.name:{width}}", summarise(c)) for c in commands])

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Write the examples after the commands, and say how to learn more."""
        _write_examples(self.examples, formatter)
        formatter.write_paragraph()
        formatter.write_text(f"`{ctx.command_path} COMMAND --help` explains a command.")


def command(
    name: str | None = None, *, examples: Sequence[str] = (), takes_numbers: bool = False
) -> Callable[[Callable[..., None]], Command]:
    """Return a decorator that makes a command of a function, whose docstring is its help.

    With `takes_numbers` an argument may begin with a hyphen, as the UDC number -053.2 does.
    """
    settings = {"ignore_unknown_options": True} if takes_numbers else None
    return click.command(name, cls=Command, examples=examples, context_settings=settings)


def summarise(command: click.Command) -> str:
    """Return the first paragraph of a command's help, on one line."""
    return " ".join(inspect.cleandoc(command.help or "").partition("\n\n")[0].split())


def _write_examples(examples: Sequence[str], formatter: click.HelpFormatter) -> None:
    """Write each example on one line, however long, so that it can be copied."""
    if examples:
        with formatter.section("Examples" if len(examples) > 1 else "Example"):
            for example in examples:
                formatter.write(f"{'':{formatter.current_indent}}{example}\n")
