"""Lists the names that other programs rely on, one fact to a line."""

import inspect
import json
import re

import click
import pyoxigraph
from click.testing import CliRunner

from kos import Library
from kos.cli import main


def commands(command=main, name="kos"):
    """Returns every command and group of commands by its full name."""
    found = {name: command}
    if isinstance(command, click.Group):
        context = click.Context(command)
        for word in command.list_commands(context):
            found |= commands(command.get_command(context, word), f"{name} {word}")
    return found


def command_facts():
    """Lists the arguments, flags and choices of each command."""
    facts = {}
    for name, command in commands().items():
        facts[name] = []
        position = 0
        for parameter in command.params:
            if isinstance(parameter, click.Argument):
                position += 1
                many = "..." if parameter.nargs == -1 else ""
                facts[name].append(f"{position}:{parameter.human_readable_name}{many}")
            else:
                facts[name] += _option_facts(parameter)
    return facts


def _option_facts(option):
    facts = []
    for flag in option.opts + option.secondary_opts:
        if option.is_flag:
            facts.append(flag)
        elif isinstance(option.type, click.Choice):
            facts += [f"{flag}={choice}" for choice in option.type.choices]
        else:
            facts.append(f"{flag}=")
        if option.multiple:
            facts.append(f"{flag} repeats")
    return facts


def route_pattern(rule):
    """Returns the path of a route without the names of its variables, which no client sees."""
    return re.sub(r"<([^<>:]+:)?\w+>", r"<\1>", rule.rule)


def route_facts(app):
    """Lists the methods of each route."""
    facts = {}
    for rule in app.url_map.iter_rules():
        facts.setdefault(route_pattern(rule), []).extend(sorted(rule.methods - {"HEAD", "OPTIONS"}))
    return facts


def library_facts():
    """Lists the parameters of each public method, with their positions and defaults."""
    facts = {}
    for name, method in inspect.getmembers(Library, inspect.isfunction):
        if name.startswith("_") and name != "__init__":
            continue
        facts[name] = []
        parameters = list(inspect.signature(method).parameters.values())
        for position, parameter in enumerate(parameters[1:], 1):
            fact = str(parameter.replace(annotation=parameter.empty))
            if parameter.kind is not parameter.KEYWORD_ONLY:
                fact = f"{position}:{fact}"
            facts[name].append(fact)
    return facts


def ontology_facts(app):
    """Lists the types of each term that the ontology defines."""
    facts = {}
    turtle = app.test_client().get("/ontology.ttl").text
    for quad in pyoxigraph.parse(turtle, pyoxigraph.RdfFormat.TURTLE):
        if isinstance(quad.subject, pyoxigraph.NamedNode):
            types = facts.setdefault(quad.subject.value, [])
            if quad.predicate.value.endswith("-ns#type"):
                types.append(quad.object.value.rpartition("#")[2])
                types.sort()
    return facts


def rule_facts(data):
    """Lists the file of each abridgment rule."""
    result = CliRunner().invoke(main, ["view", "rules", "--json", "--data", str(data)])
    return {rule["name"]: [rule["file"]] for rule in json.loads(result.stdout)}


def surface(app, data):
    """Returns all the facts, under names such as "route /health"."""
    parts = {
        "command": command_facts(),
        "route": route_facts(app),
        "Library": library_facts(),
        "term": ontology_facts(app),
        "rule": rule_facts(data),
    }
    facts = {}
    for kind, part in parts.items():
        for name in sorted(part):
            facts[f"{kind} {name}"] = part[name]
    return facts
