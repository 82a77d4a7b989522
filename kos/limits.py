"""Named limits. Each is declared beside its use and can be set in the environment."""

import os
from dataclasses import dataclass

from kos.errors import KosError, LimitError


@dataclass(frozen=True)
class Limit:
    """A maximum that an environment variable can set."""

    variable: str
    default: int
    unit: str

    @property
    def value(self) -> int:
        """The variable's value, or else the default. Raises `KosError` unless it is above 0."""
        text = os.environ.get(self.variable, "").strip()
        if not text:
            return self.default
        if not text.isdecimal() or int(text) < 1:
            raise KosError(f"{self.variable} must be a whole number above 0, not {text!r}")
        return int(text)

    def make_error(self, what: str) -> LimitError:
        """Return the error which says that `what` is past this limit."""
        return LimitError(
            f"{what} is past the limit of {self.value:,} {self.unit} ({self.variable})"
        )

    def check(self, amount: float, what: str) -> None:
        """Raise `LimitError`, naming `what`, if `amount` is past this limit."""
        if amount > self.value:
            raise self.make_error(what)
