"""The functions that rules call as `fn:name`. `docs/abridgment.md` lists them.

One that does not apply gives None, which SPARQL takes as an error and leaves unbound.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from hashlib import sha1

from pyoxigraph import Literal, NamedNode, Triple

from kos.formats.schedule import NoteKind
from kos.notation import ddc
from kos.notation.system import NotationSystem
from kos.schemes.description import literal
from kos.store.addresses import slug
from kos.views import wording
from kos.vocab import Term

PREFIX = "urn:kos:function:"

Function = Callable[..., Term | Triple | None]

_FIELD, _RECORD = "\x1f", "\x1e"


def _on_text(function: Callable[..., str | bool | None]) -> Function:
    def call(*terms: Literal) -> Literal | None:
        result = function(*(term.value for term in terms))
        return None if result is None else Literal(result)

    return call


def _in_order(items: str, separator: str) -> str:
    """GROUP_CONCAT promises no order, so each item carries its key."""
    pairs = sorted(item.partition(_FIELD) for item in items.split(_RECORD) if item)
    return separator.join(dict.fromkeys(text for _, _, text in pairs))


def _after(number: ddc.Number, base: str) -> str | None:
    above = ddc.parse(base)
    if number.end or number.entry or not above or above.end:
        return None
    return number.start.removeprefix(above.significant(above.start))


def _first_digits(number: ddc.Number, count: str) -> str:
    digits = number.start[: int(count)]
    return str(replace(number, start=digits if number.table else digits.ljust(3, "0")))


def _segmented(number: ddc.Number, shorter: str) -> str:
    """With a slash at the cut; plainly where the class was padded, or is no part of the number."""
    whole = str(number)
    cut_in_digits = whole.startswith(shorter) and not (number.end or number.entry)
    padded = not number.table and len(shorter) < 3
    return f"{shorter}/{whole[len(shorter) :]}" if cut_in_digits and not padded else shorter


def _span_end(number: ddc.Number, digits: str) -> str | None:
    is_span = number.end and not number.entry
    return str(ddc.Number(digits, table=number.table)) if is_span else None


_DEWEY: dict[str, Callable[..., str | None]] = {
    "digits": lambda number: number.start,
    "after": _after,
    "firstDigits": _first_digits,
    "segmented": _segmented,
    "spanStart": lambda number: _span_end(number, number.start),
    "spanEnd": lambda number: _span_end(number, number.end),
}


def functions(
    system: NotationSystem, view: NamedNode, base_url: str, names: set[str]
) -> dict[NamedNode, Function]:
    """`names` are the words that the edition capitalises in mid-sentence."""

    @cache
    def ladder(number: str) -> list[str]:
        return [number, *system.broader(number)]

    def broader(number: str, steps: str) -> str | None:
        return ladder(number)[int(steps)] if int(steps) < len(ladder(number)) else None

    def on_dewey(function: Callable[..., str | None]) -> Function:
        def call(text: str, *others: str) -> str | None:
            number = ddc.parse(text) if system is ddc.SYSTEM else None
            return function(number, *others) if number else None

        return _on_text(call)

    def part(whole: NamedNode, name: Literal, *grounds: Literal | NamedNode) -> NamedNode:
        # Without the base URL, so that a part keeps its name when the installation moves.
        identity = " ".join(str(ground).replace(base_url, "") for ground in grounds)
        return NamedNode(f"{whole.value}#{name.value}-{sha1(identity.encode()).hexdigest()[:12]}")

    table: dict[str, Function] = {
        "normal": _on_text(system.spelling),
        "key": _on_text(system.key),
        "broader": _on_text(broader),
        **{name: on_dewey(function) for name, function in _DEWEY.items()},
        "hasPhrase": _on_text(wording.has_phrase),
        "asTopic": lambda caption: literal(
            wording.as_topic(caption.value, caption.language or "", names), caption.language
        ),
        "retarget": lambda text, old, new: literal(
            wording.retarget(text.value, old.value, new.value), text.language
        ),
        "including": _on_text(lambda lang: wording.opening(NoteKind.INCLUDING, lang)),
        "inLanguage": lambda text, lang: literal(text.value, lang.value),
        "item": _on_text(lambda key, text: f"{key}{_FIELD}{text}{_RECORD}"),
        "inOrder": _on_text(_in_order),
        "slug": _on_text(slug),
        "inView": lambda name: NamedNode(f"{view.value}/{name.value}"),
        "part": part,
    }
    return {NamedNode(PREFIX + name): function for name, function in table.items()}
