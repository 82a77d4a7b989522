"""The grids of a workbook, read in a process of its own.

A sheet is held as a full rectangle, so one far-off cell can use up all memory, and then the
reader ends its process. A workbook's own word on its size cannot be trusted.
"""

import io
import pickle
import subprocess
import tempfile
import zipfile
from contextlib import suppress

from kos.formats.source import IN_MEMORY, Source, check_packing
from kos.formats.tables import workbook_cells
from kos.formats.tables.workbook_cells import Grids
from kos.limits import Limit
from kos.processes import PythonProcess
from kos.progress import Report

MEMORY = Limit("KOS_WORKBOOK_MEMORY_MB", 2_000, "MB")

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ZIP_FAULTS = (zipfile.BadZipFile, OSError, RuntimeError, ValueError)
_READER = f"import runpy; runpy.run_path({workbook_cells.__file__!a}, run_name='__main__')"


def is_workbook(source: Source) -> bool:
    """Return whether the file is an Excel or OpenDocument spreadsheet."""
    if not source.head.startswith(_ZIP):
        return source.head.startswith(_OLE)
    data = source.read_bytes()
    return b"xl/work" in data or b"opendocument.spreadsheet" in data


def read_grids(source: Source, report: Report) -> Grids:
    """Return the cells of every sheet. Raises `InputError` if the workbook is damaged."""
    data = source.read_bytes()
    try:
        if data.startswith(_ZIP):
            _check_stated_size(data, source)
    except _ZIP_FAULTS as error:
        grids, reason = None, str(error)
    else:
        grids, reason = _read_apart(data, source)
    if grids is None:
        too_large = "cell limit" in reason.lower()
        fault = "has a cell far from the rest" if too_large else "is damaged or has a password"
        raise source.error(f"the spreadsheet {fault} ({reason[:200]})")
    if reason:
        message = "The formats of a spreadsheet cannot be read, so its numbers may lack zeros"
        report.warn(message, f"{source.name} ({reason[:200]})")
    return grids


def _check_stated_size(data: bytes, source: Source) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
    check_packing(unpacked, len(data), source.name)
    IN_MEMORY.check(unpacked / 1e6, source.name)


def _read_apart(data: bytes, source: Source) -> tuple[Grids | None, str]:
    """Read the grids in another process. Return them if there are any, and what went wrong."""
    what = f"The memory for reading {source.name}"
    with tempfile.TemporaryFile() as file:
        file.write(data)
        file.seek(0)
        reader = PythonProcess(_READER, stdin=file, stderr=subprocess.DEVNULL)

    def wait(seconds: float) -> bytes | None:
        with suppress(subprocess.TimeoutExpired):
            return reader.communicate(timeout=seconds)[0]
        return None

    with reader:
        try:
            reply = reader.watch(wait, MEMORY, what)
        finally:
            reader.end()
    if reader.returncode:
        raise MEMORY.make_error(what)
    found: tuple[Grids | None, str] = pickle.loads(reply)
    return found
