"""The kinds of plain value that the public API takes and returns."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kos.catalogue.load.account import LoadAccount
from kos.formats.source import Source

File = str | os.PathLike[str]
Json = dict[str, Any]


@dataclass(frozen=True)
class Loaded:
    """The result of loading a scheme."""

    id: str
    classes: int
    warnings: list[str]


@dataclass(frozen=True)
class LoadedCatalogue(LoadAccount):
    """The result of loading or harvesting a catalogue, with the account of its records."""

    id: str
    documents: int
    warnings: list[str]


def open_sources(files: Iterable[File | Source], encoding: str | None = None) -> list[Source]:
    """Return a `Source` for each path. An upload is one already, and keeps its own name."""
    return [f if isinstance(f, Source) else Source(Path(f), encoding=encoding) for f in files]
