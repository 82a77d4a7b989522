"""What long work tells its user: progress as it goes, and counted warnings at the end."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

#: A function that is called with the stage, the items done, and their total if it is known.
Progress = Callable[[str, int, int | None], None]

_EXAMPLES = 3
_ITEMS_PER_UPDATE = 500


class Report:
    """Passes on the progress of one piece of work, and collects its warnings."""

    def __init__(self, progress: Progress | None = None) -> None:
        self._progress = progress
        self._counts: Counter[str] = Counter()
        self._examples: dict[str, list[str]] = {}
        #: How many records of the input were left out.
        self.skipped = 0
        #: How often each field occurred that kos has no use for, by tag.
        self.unused_fields: Counter[str] = Counter()

    def warn(self, message: str, example: str | None = None) -> None:
        """Count one case of `message`, a fixed phrase. `example` says where it was met."""
        self._counts[message] += 1
        examples = self._examples.setdefault(message, [])
        if example and len(examples) < _EXAMPLES:
            examples.append(example)

    def skip(self, message: str, example: str | None = None) -> None:
        """Count a record that is left out, and warn of it."""
        self.skipped += 1
        self.warn(message, example)

    @property
    def warnings(self) -> list[str]:
        """One line for each message, with its count and first examples."""
        return [self._line(message, count) for message, count in self._counts.items()]

    def _line(self, message: str, count: int) -> str:
        line = message if count == 1 else f"{message} ({count:,} times)"
        if examples := self._examples[message]:
            line += f": {'; '.join(examples)}{'; …' if count > len(examples) else ''}"
        return line

    def stage(self, name: str, done: int = 0, total: int | None = None) -> None:
        """Tell the user which stage the work is in, and how far that has got."""
        if self._progress:
            self._progress(name, done, total)

    def track(self, items: Iterable[T], stage: str, total: int | None = None) -> Iterator[T]:
        """Yield the items, and report now and then how many are done."""
        for done, item in enumerate(items):
            if done % _ITEMS_PER_UPDATE == 0:
                self.stage(stage, done, total)
            yield item
