"""Defines the three choices that decide a shelf order: method, features and distance."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import TypeVar

from kos.errors import KosError


class Method(StrEnum):
    """A way of putting documents in order."""

    BEST = "best"
    NEAREST = "nearest"
    GRAY = "gray"
    GRAY_ALPHABETIC = "gray-alphabetic"
    GRAY_REVERSE = "gray-reverse"
    LCC = "lcc"
    DDC = "ddc"
    UDC = "udc"

    @property
    def is_classification(self) -> bool:
        """Whether the method files documents by their classmarks in one classification."""
        return self in (Method.LCC, Method.DDC, Method.UDC)

    @property
    def is_search(self) -> bool:
        """Whether the method looks for a short path through the documents, instead of sorting."""
        return self in (Method.BEST, Method.NEAREST)


class Features(StrEnum):
    """What documents are compared by."""

    #: Topical subject headings, without their subdivisions.
    MAIN = "main"
    WHOLE = "whole"
    CLASSMARKS = "classmarks"
    TITLE = "title"


class Distance(StrEnum):
    """How the difference between two documents is measured."""

    #: A feature in which two documents differ counts 1.
    HAMMING = "hamming"
    #: A feature in which two documents differ counts its entropy, in bits.
    INFORMATION = "information"


Choice = TypeVar("Choice", Method, Features, Distance)


def parse_choice(among: type[Choice], name: str) -> Choice:
    """Return the choice with this name, or raise a `KosError` that lists the choices."""
    try:
        return among(name)
    except ValueError:
        what, names = among.__name__.lower(), ", ".join(among)
        raise KosError(f"{name[:40]!r} is not a choice of {what}. Choose from: {names}") from None


@dataclass(frozen=True)
class Plan:
    """The method, features and distance from which a shelf order is made."""

    method: Method = Method.BEST
    features: Features = Features.MAIN
    distance: Distance = Distance.HAMMING

    @staticmethod
    def of(names: Mapping[str, str]) -> "Plan":
        """Return the plan with the named choices, and the defaults for any that are left out."""
        return Plan(
            parse_choice(Method, names.get("method") or Plan.method),
            parse_choice(Features, names.get("features") or Plan.features),
            parse_choice(Distance, names.get("distance") or Plan.distance),
        )

    def as_json(self) -> dict[str, str]:
        """Return the name of each choice."""
        return {name: str(value) for name, value in asdict(self).items()}

    def __str__(self) -> str:
        """Return a name such as "gray" or "best-title": the method, and any other non-default."""
        defaults = (Plan.features, Plan.distance)
        unusual = [choice for choice in (self.features, self.distance) if choice not in defaults]
        return "-".join((self.method, *unusual))
