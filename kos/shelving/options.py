"""The three choices that decide a shelf order."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import TypeVar

from kos.errors import KosError


class Method(StrEnum):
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
        return self in (Method.LCC, Method.DDC, Method.UDC)

    @property
    def is_search(self) -> bool:
        """It looks for a short path, where the others sort by a key."""
        return self in (Method.BEST, Method.NEAREST)


class Features(StrEnum):
    #: Topical subject headings, without their subdivisions.
    MAIN = "main"
    WHOLE = "whole"
    CLASSMARKS = "classmarks"
    TITLE = "title"


class Distance(StrEnum):
    #: A feature in which two documents differ counts 1.
    HAMMING = "hamming"
    #: It counts its entropy, in bits.
    INFORMATION = "information"


Choice = TypeVar("Choice", Method, Features, Distance)


def parse_choice(among: type[Choice], name: str) -> Choice:
    try:
        return among(name)
    except ValueError:
        what, names = among.__name__.lower(), ", ".join(among)
        raise KosError(f"{name[:40]!r} is no choice of {what}. Choose from: {names}") from None


@dataclass(frozen=True)
class Plan:
    method: Method = Method.BEST
    features: Features = Features.MAIN
    distance: Distance = Distance.HAMMING

    @staticmethod
    def of(names: Mapping[str, str]) -> "Plan":
        """What `names` leaves out is as usual."""
        return Plan(
            parse_choice(Method, names.get("method") or Plan.method),
            parse_choice(Features, names.get("features") or Plan.features),
            parse_choice(Distance, names.get("distance") or Plan.distance),
        )

    def as_json(self) -> dict[str, str]:
        return {name: str(value) for name, value in asdict(self).items()}

    def __str__(self) -> str:
        """Such as "gray" or "best-title": the method, and the other choices if unusual."""
        unusual = (
            c for c in (self.features, self.distance) if c not in (Plan.features, Plan.distance)
        )
        return "-".join((self.method, *unusual))
