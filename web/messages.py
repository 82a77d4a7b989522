"""Collect the interface's texts. `python -m kos.web.messages de` updates a translation."""

import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_dir
from babel.messages.pofile import read_po, write_po

from kos.notation.udc.display import LABELS
from kos.reports.checks import all_checks
from kos.shelving.chart import FEATURE_NAMES, METHOD_NAMES
from kos.views.amendments.model import SUMMARIES
from kos.views.rules.rulebook import standard_rules

from .areas.sparql.form import list_examples
from .languages import TRANSLATIONS

_SOURCES = [("**.py", "python"), ("**.html", "jinja2")]
_KEYWORDS = {**DEFAULT_KEYWORDS, "lazy_gettext": None, "_l": None}


def _list_library_texts() -> Iterator[str]:
    """Yield the library's texts that pages show. It knows no translations, so none is marked."""
    for check in all_checks().values():
        yield from (check.title, check.says)
    for rule in standard_rules():
        yield from (rule.purpose, rule.choice)
    for example in list_examples():
        yield from (example.title, example.explanation)
    yield from (*LABELS.values(), *SUMMARIES.values())
    yield from ("number with auxiliaries", "first of the range", "last of the range")
    yield from (*METHOD_NAMES.values(), *FEATURE_NAMES.values())
    yield from ("The quality Q of each order", "In no narrower class", "In narrower classes")


def extract() -> Catalog:
    """Return a catalogue of every text that needs translating."""
    found = Catalog()
    marked = extract_from_dir(Path(__file__).parent, _SOURCES, {"**": {"silent": "no"}}, _KEYWORDS)
    for _file, _line, message, _comments, context in marked:
        found.add(message, context=context)
    for text in filter(None, _list_library_texts()):
        found.add(text)
    return found


def update(language: str) -> Path:
    """Add the new texts to a language's file, remove those that are gone, and return its path."""
    path, catalog = TRANSLATIONS / f"{language}.po", Catalog(language, project="kos", fuzzy=False)
    if path.exists():
        with path.open("rb") as file:
            catalog = read_po(file)
    catalog.update(extract(), no_fuzzy_matching=True, update_creation_date=False)
    with path.open("wb") as file:
        write_po(file, catalog, width=100, sort_output=True, ignore_obsolete=True)
    return path


if __name__ == "__main__":
    for language in sys.argv[1:]:
        print(update(language))
