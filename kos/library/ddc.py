"""`library.ddc`: taking Dewey numbers apart, and building them."""

from kos.ddc.explain import build_as_json, explain_as_json
from kos.library.values import Json
from kos.notation.ddc import SYSTEM
from kos.schemes.schedules import find_schedule
from kos.store.folder import Folder


class DeweyNumbers:
    """Dewey numbers, by the schedule `scheme`, or else by the largest that is loaded."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder

    def parse(self, number: str, *, scheme: str | None = None, lang: str | None = None) -> Json:
        """Return the base and parts of a number with their captions, or "ok": False and why."""
        return explain_as_json(number, find_schedule(self._folder.current(), SYSTEM, scheme, lang))

    def build(
        self, base: str, *parts: str, scheme: str | None = None, lang: str | None = None
    ) -> Json:
        """Return the number made of a base and parts, with its caption and its MARC fields."""
        schedule = find_schedule(self._folder.current(), SYSTEM, scheme, lang)
        return build_as_json(base, parts, schedule)
