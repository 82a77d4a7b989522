"""What a newcomer reads: the help of every command, and what an empty list says."""

import json
import shlex
import subprocess
import sys

import click
import pytest
from click.testing import CliRunner

from kos.cli import main
from kos.cli.commands import summarise


def walk(command, words=()):
    """Yields a command and every command under it, each after the words that call it."""
    yield words, command
    for name, below in getattr(command, "commands", {}).items():
        yield from walk(below, (*words, name))


COMMANDS = dict(walk(main))


@pytest.fixture
def kos(tmp_path):
    def run(*arguments, **options):
        result = CliRunner().invoke(main, ["--data", str(tmp_path / "data"), *arguments], **options)
        assert result.exit_code == 0, result.output
        return result

    return run


def test_a_group_lists_the_whole_summary_of_each_command(kos):
    for words, group in COMMANDS.items():
        if isinstance(group, click.Group):
            shown = " ".join(kos(*words, "--help").stdout.split())
            for name, command in group.commands.items():
                assert summarise(command).endswith(".")
                assert f"{name} {summarise(command)}" in shown


def test_every_option_is_explained():
    for words, command in COMMANDS.items():
        options = [one for one in command.params if isinstance(one, click.Option)]
        assert [option.name for option in options if not option.help] == [], words


def test_every_example_is_a_valid_call(kos):
    examples = [example for command in COMMANDS.values() for example in command.examples]
    assert len(examples) > 50 and main.examples[0] in kos("--help").stdout
    for example in examples:
        program, *arguments = shlex.split(example[example.index("kos ") :], comments=True)
        if len(arguments) > 2 and arguments[-2] in ("<", ">"):
            del arguments[-2:]
        command = main
        while isinstance(command, click.Group):
            command = command.commands[arguments.pop(0)]
        command.make_context(program, arguments)


def test_every_command_but_the_servers_takes_json():
    lacking = []
    for words, command in COMMANDS.items():
        flags = [flag for parameter in command.params for flag in parameter.opts]
        if not isinstance(command, click.Group) and "--json" not in flags:
            lacking.append(" ".join(words))
    assert sorted(lacking) == ["demo", "serve"]


@pytest.mark.parametrize(
    ("call", "next_step"),
    [
        ("scheme list", "kos scheme load"),
        ("catalogue list", "kos catalogue load"),
        ("view list", "kos abridge"),
        ("shelf list", "kos shelf mark"),
        ("udc list", "kos udc add"),
        ("editor list", "kos editor add"),
        ("history", "kos scheme load"),
    ],
)
def test_an_empty_list_says_what_to_do_next(kos, call, next_step):
    plain, as_json = kos(*call.split()), kos(*call.split(), "--json")
    assert plain.stdout == "" and next_step in plain.stderr
    assert (json.loads(as_json.stdout), as_json.stderr) == ([], "")


def test_the_empty_lists_of_a_view_say_so(kos, abridged):
    abridged("500 Science\n510 Sums", "500")
    for call in ("review", "review --settled", "review --kind table-3", "amendments"):
        result = kos("view", *call.split(), "short")
        assert result.stdout == "" and ("`kos " in result.stderr or "--kind" in result.stderr)


def test_help_does_not_import_the_store():
    code = "import sys, kos.cli; print({'kos.library', 'pyoxigraph', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
