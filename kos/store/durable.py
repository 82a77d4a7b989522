"""Writing files so that a crash leaves the old content or the new, and nothing between."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kos.errors import KosError

PARTIAL = ".partial"


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Names the folder when its disk is full or refuses."""
    try:
        yield
    except OSError as error:
        raise KosError(f"{folder} could not be written ({error})") from error


def sync_folder(folder: Path) -> None:
    if os.name == "nt":  # Windows cannot open a folder, and needs no such step.
        return
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A file to write, which takes the place of `path` once it is whole and on disk."""
    partial = path.with_name(f"{path.name}.{uuid.uuid4().hex}{PARTIAL}")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(path)
        sync_folder(path.parent)
    finally:
        partial.unlink(missing_ok=True)


def remove_partials(path: Path) -> None:
    """Those that a crash left. Only for the holder of the lock under which `path` is written."""
    for partial in path.parent.glob(f"{path.name}.*{PARTIAL}"):
        partial.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8")
