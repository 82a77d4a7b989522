"""Reading and writing the data folder's files, so that a crash leaves the old or the new."""

import os
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from kos.errors import DamagedError, DeniedError, KosError

T = TypeVar("T")

PARTIAL = ".partial"

#: The pauses between attempts, which come to about two and a half seconds in all.
_RETRY_PAUSES = [0.01 * 2**attempt for attempt in range(8)]


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Raise `DamagedError` for `path` if the block fails with an error of the file system."""
    try:
        yield
    except FileNotFoundError:
        raise DamagedError(path, "is missing") from None
    except OSError as error:
        kind = DeniedError if isinstance(error, PermissionError) else DamagedError
        raise kind(path, f"cannot be read ({error.strerror or error})") from None


def read_text(path: Path) -> str | None:
    """Return the text of a file of the data folder, or None if there is no such file.

    One that is there and cannot be read raises `DamagedError`: it must not pass for absent.
    """
    with reading(path):
        try:
            content = _retry(path.read_bytes) if os.name == "nt" else path.read_bytes()
        except FileNotFoundError:
            if path.is_symlink():
                raise
            return None
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        raise DamagedError(path, "is damaged (it is not text)") from None


def list_folder(path: Path) -> list[Path]:
    """Return what a folder holds, by name. Unlike `glob`, this fails if it cannot be read."""
    with reading(path):
        try:
            return sorted(path.iterdir())
        except FileNotFoundError:
            if path.is_symlink():
                raise
            return []


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Raise a `KosError` that names the folder if the block finds its disk full or refusing."""
    try:
        yield
    except OSError as error:
        raise KosError(f"{folder} could not be written ({error})") from error


def sync_folder(folder: Path) -> None:
    """Wait until a folder's list of files is on disk."""
    if os.name == "nt":  # Windows cannot open a folder, and needs no such step.
        return
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _retry(action: Callable[[], T]) -> T:
    """Repeat an action that is refused, as on Windows while another process has the file open."""
    for pause in _RETRY_PAUSES:
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()


def rename(source: Path, target: Path) -> None:
    """Put `source` in the place of `target` in one step, and wait until that is on disk."""
    _retry(lambda: source.replace(target))
    sync_folder(target.parent)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a file to write, which takes the place of `path` once it is whole and on disk."""
    partial = path.with_name(f"{path.name}.{uuid.uuid4().hex}{PARTIAL}")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        rename(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def remove_partials(path: Path) -> None:
    """Remove the half-written copies of `path` that a crash left. This needs its write lock."""
    for partial in path.parent.glob(f"{path.name}.*{PARTIAL}"):
        partial.unlink()


def write_text(path: Path, text: str) -> None:
    """Replace the content of a text file in one step."""
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8")
