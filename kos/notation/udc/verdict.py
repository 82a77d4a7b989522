"""The verdict on one number of a list, in which a refusal must not stop the others."""

from typing import Any, NamedTuple

from kos.errors import KosError, LimitError
from kos.notation.udc.display import as_json
from kos.notation.udc.parser import Parsed, parse
from kos.notation.udc.typed_text import UdcError


class Verdict(NamedTuple):
    """The result of checking one text: either its parsed number or the error that refused it."""

    text: str
    parsed: Parsed | None
    error: KosError | None = None

    @property
    def message(self) -> str:
        """The reason why the text is refused, with a caret under the place."""
        if isinstance(self.error, UdcError):
            return f"not a UDC number, at character {self.error.position + 1}\n{self.error.caret}"
        return str(self.error)

    def as_json(self) -> dict[str, Any]:
        """Return the verdict as `kos udc parse --json` prints it."""
        line: dict[str, Any] = {"input": self.text, "ok": bool(self.parsed)}
        if self.parsed:
            tree, normal, warnings = self.parsed
            read = {"normal": normal, "tree": as_json(tree), "warnings": list(warnings)}
            return line | read | {"error": None}
        line |= {"normal": None, "tree": None, "warnings": [], "error": self.message}
        if isinstance(self.error, UdcError):
            line |= {"position": self.error.position, "cause": self.error.cause}
        return line


def check(
    text: str, *, strict: bool = False, edition: int | None = None, partial: bool = False
) -> Verdict:
    """Parse a UDC number as `parse` does, but return a refusal instead of raising it."""
    try:
        return Verdict(text, parse(text, strict=strict, edition=edition, partial=partial))
    except (UdcError, LimitError) as error:
        return Verdict(text, None, error)
