"""What tests of several folders share."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def missing(reason):
    """CI has everything, so there a missing part is a failure."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def shared(path):
    """A file or folder of the reference data, which lies beside the repository."""
    found = ROOT.parent / "shared" / path
    if not found.exists():
        missing(f"../shared/{path} is missing")
    return found


def program(*names):
    """The path of the first of these system programs that is installed."""
    return next(filter(None, map(shutil.which, names)), None) or missing(
        f"{names[0]} is not installed"
    )
