"""Manages an installation's rules: the standard ones, those switched off, and its own."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from hashlib import sha1
from pathlib import Path

from kos.errors import DamagedError, InputError, KosError, NotFoundError
from kos.formats.source import Source
from kos.progress import Report
from kos.store import atomic, sparql_files
from kos.store.layout import Layout
from kos.views.rules.terms import check_terms, find_inserted_terms

_OFF = "off.txt"
_FILE_NAME = re.compile(r"[0-9]{2}-[A-Za-z0-9-]+\.ru")
_HEADER = re.compile(r"^# (Needs|Choice|Also for): (.*\S)[ \t\r]*\n", re.MULTILINE)
_RULE_NAME = re.compile(r"[A-Za-z0-9-]+")


@dataclass(frozen=True)
class Rule:
    """One abridgment rule, which is a SPARQL update with a header of comments."""

    #: The file's name, such as "61-node-labels.ru". Rules run in the order of these names.
    file: str
    text: str
    own: bool = False

    @property
    def name(self) -> str:
        """The file's name without its digits and ending, such as "node-labels"."""
        return re.sub(r"^[0-9]+-|\.ru$", "", self.file)

    @property
    def purpose(self) -> str:
        """The rule's opening comment, which says what it does."""
        return sparql_files.read_comment(_HEADER.sub("", self.text))

    def _header(self, name: str) -> str:
        return next((value for key, value in _HEADER.findall(self.text) if key == name), "")

    @property
    def needs(self) -> list[str]:
        """The names of the rules without which this one gives wrong results."""
        return self._header("Needs").replace(",", " ").split()

    @property
    def choice(self) -> str:
        """What leaving it out means to an editor, or "" if the workbench does not offer that."""
        return self._header("Choice")

    @property
    def converts_numbers(self) -> bool:
        """Whether the rule also runs when a report gives numbers their abridged form."""
        return self._header("Also for") == "converting numbers"


def standard_rules() -> list[Rule]:
    """Return the rules that come with kos, in order."""
    return [
        Rule(n.partition("/")[2], sparql_files.read_query(n))
        for n in sparql_files.list_queries("abridgment")
    ]


def read_rule(source: Source) -> Rule:
    """Read an own rule from a file, whose name must be like 65-my-rule.ru."""
    if not _FILE_NAME.fullmatch(source.path.name):
        raise source.error("a rule's file is named like 65-my-rule.ru. The digits say when it runs")
    return Rule(source.path.name, source.read_text(Report()), own=True)


def _read_text(path: Path) -> str:
    """Return the text of a file among the rules, which an editor may have saved in any encoding."""
    with atomic.reading(path):
        path.open("rb").close()
    try:
        return Source(path).read_text(Report())
    except InputError as error:
        raise DamagedError(path, f"is damaged ({error.cause})") from None


class Rulebook:
    """The rules of one data folder, which stores its own in `rules/`.

    A rule can do all that SPARQL can, so nothing that a web user sends may be written here.
    """

    def __init__(self, data_folder: Path) -> None:
        self._folder = Layout(data_folder).rules

    def rules(self) -> list[Rule]:
        """Return all rules in running order, including those that are switched off.

        An own rule takes the place of a standard one of the same name.
        """
        by_name = {rule.name: rule for rule in (*standard_rules(), *self._own())}
        return sorted(by_name.values(), key=lambda rule: rule.file)

    def own_files(self) -> list[Path]:
        """Return the files of the installation's own rules."""
        return [path for path in atomic.list_folder(self._folder) if path.match("[!.]*.ru")]

    def read_own(self, path: Path) -> Rule:
        """Return the own rule in a file. Raises `DamagedError` if it cannot be read."""
        if not _FILE_NAME.fullmatch(path.name):
            raise DamagedError(path, "is not named like 65-my-rule.ru")
        return Rule(path.name, _read_text(path), own=True)

    def _own(self) -> list[Rule]:
        return [self.read_own(path) for path in self.own_files()]

    def switched_off(self) -> set[str]:
        """Return the names of the rules that are switched off for every view."""
        path = self._folder / _OFF
        text = _read_text(path) if path in atomic.list_folder(self._folder) else ""
        names = text.split()
        if not all(_RULE_NAME.fullmatch(name) for name in names):
            raise DamagedError(path, "is damaged (it is not a list of rules' names)")
        if names and text.endswith(names[-1]) and names[-1] not in [r.name for r in self.rules()]:
            raise DamagedError(path, f"is cut short (it ends in {names[-1]!r}, which is no rule)")
        return set(names)

    def in_force(self, without: Collection[str] = ()) -> list[Rule]:
        """Return the rules to run, less those switched off and those named in `without`.

        Raises `KosError` if that leaves out a rule which another needs.
        """
        off = {*self.switched_off(), *(self.rule(name).name for name in without)}
        self._check_needs(off)
        return [rule for rule in self.rules() if rule.name not in off]

    def choices(self) -> list[Rule]:
        """Return the rules that an editor may leave out of one view."""
        off = self.switched_off()
        rules = [rule for rule in self.rules() if rule.name not in off]
        needed = {name for rule in rules for name in rule.needs}
        replacing = {rule.name for rule in standard_rules()}
        offered = (r for r in rules if r.choice or (r.own and r.name not in replacing))
        return [rule for rule in offered if rule.name not in needed]

    def _check_needs(self, off: Collection[str]) -> None:
        """Refuse to do without a rule that others need, unless an own rule does its work."""
        rules = self.rules()
        running = [rule for rule in rules if rule.name not in off]
        for rule in rules:
            needing = [other.name for other in running if rule.name in other.needs]
            if rule.name not in off or not needing:
                continue
            written = find_inserted_terms(rule.text)
            if not any(own.own and written <= find_inserted_terms(own.text) for own in running):
                raise KosError(
                    f"The rule {rule.name} cannot be left out, since other rules need it: "
                    f"{', '.join(needing)}"
                )

    @property
    def version(self) -> str:
        """A hash that changes whenever a rule is added, removed, or switched on or off."""
        return sha1(repr((self._own(), sorted(self.switched_off()))).encode()).hexdigest()[:12]

    def rule(self, name: str) -> Rule:
        """Return the rule with this name. Raises `NotFoundError` if there is none."""
        known = {rule.name: rule for rule in self.rules()}
        if name not in known:
            raise NotFoundError(f"There is no rule {name!r}. Choose from: {', '.join(known)}")
        return known[name]

    def switch(self, *names: str, on: bool) -> None:
        """Switch rules on or off for every view. A rule that others need stays on."""
        named = {self.rule(name).name for name in names}
        off = self.switched_off() - named if on else self.switched_off() | named
        if not on:
            self._check_needs(off)
        self._write(_OFF, "".join(f"{name}\n" for name in sorted(off)))

    def check(self, rule: Rule) -> None:
        """Refuse a rule that uses a term, or needs a rule, that does not exist."""
        others = [*standard_rules(), *(own for own in self._own() if own.name != rule.name)]
        check_terms(rule.file, rule.text, [other.text for other in others])
        for name in rule.needs:
            self.rule(name)

    def add(self, rule: Rule) -> None:
        """Save an own rule, replacing any own rule of the same name."""
        earlier = [own for own in self._own() if own.name == rule.name and own.file != rule.file]
        self._write(rule.file, rule.text)
        for own in earlier:
            (self._folder / own.file).unlink()

    def remove(self, name: str) -> None:
        """Delete an own rule. Raises `KosError` for any other name."""
        own = [rule for rule in self._own() if rule.name == name]
        if not own:
            raise KosError(f"No rule {name!r} was added. A standard rule can only be switched off")
        for rule in own:
            (self._folder / rule.file).unlink()

    def _write(self, name: str, text: str) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        atomic.write_text(self._folder / name, text)
