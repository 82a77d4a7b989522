"""The manual names every command and route, and its links lead somewhere."""

import re

import click

from kos.cli import main
from kos.web import create_app
from support import ROOT

PAGES = [
    ROOT / "README.md",
    ROOT / "benchmarks" / "README.md",
    *sorted((ROOT / "docs").glob("*.md")),
]
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)


def commands(group, path="kos"):
    for name in group.list_commands(click.Context(group)):
        command = group.get_command(click.Context(group), name)
        if isinstance(command, click.Group):
            yield from commands(command, f"{path} {name}")
        else:
            yield f"{path} {name}"


def is_documented(command):
    """In full, or by its last word on a page about its group."""
    group, _, name = command.rpartition(" ")
    texts = (page.read_text(encoding="utf-8") for page in PAGES)
    return command in MANUAL or any(f"`{group} " in text and f"`{name}" in text for text in texts)


def test_every_command_is_documented():
    found = list(commands(main))
    assert len(found) > 50
    assert [command for command in found if not is_documented(command)] == []


def test_every_part_of_the_site_is_documented(folder):
    rules = create_app(folder).url_map.iter_rules()
    parts = {re.match(r"/[\w.-]*", rule.rule)[0] for rule in rules} - {"/static"}
    assert sorted(part for part in parts if part not in MANUAL) == []


def test_every_link_leads_to_a_file():
    links = [
        (page.name, page.parent / target)
        for page in PAGES
        for target in re.findall(r"\]\((?!https?:)([\w./-]+\.[a-z]+)[#)]", page.read_text("utf-8"))
    ]
    assert links and [link for link in links if not link[1].exists()] == []
