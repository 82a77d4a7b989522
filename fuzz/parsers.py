"""Fuzzes one group of our parsers: `python fuzz/parsers.py TARGET [libFuzzer's options]`.

Input may be refused with a `KosError`. Any other exception, and any hang, is a finding.
"""

import sys
import tempfile
from contextlib import suppress
from itertools import islice
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["kos"]):
    from kos import notation
    from kos.errors import KosError
    from kos.formats import outline, read_documents, read_scheme
    from kos.formats.scheme_records import ReadOptions
    from kos.formats.source import Source
    from kos.formats.tables import frame_file
    from kos.notation import udc
    from kos.notation.udc import matcher
    from kos.progress import Report

    SYSTEMS = [notation.get_system(name) for name in notation.NAMES]

import seeds

OPTIONS = ReadOptions("http://example.org/")
SCRATCH = tempfile.TemporaryDirectory(prefix="kos-fuzz-")


def fuzz_notations(data):
    """Give the text to every notation system, and check that a UDC normal form is stable."""
    text = data.decode(errors="replace")
    for system in SYSTEMS:
        # These three never fail.
        system.key(text), system.covers(text), list(islice(system.broader(text), 1000))
        with suppress(KosError):
            system.read(text)
    with suppress(KosError):
        parsed = udc.parse(text)
        matcher.finds(parsed.tree, parsed.tree)
        try:
            again = udc.parse(parsed.normal).normal
        except KosError as error:
            again = error
        assert again == parsed.normal, (text, parsed.normal, again)


def save_input(data):
    """Write the bytes to a file, and return it as a `Source`."""
    path = Path(SCRATCH.name, "input")
    path.write_bytes(data)
    return Source(path)


def fuzz_schemes(data):
    """Read the bytes as a scheme file."""
    with suppress(KosError):
        read_scheme(save_input(data), OPTIONS, Report())


def fuzz_catalogues(data):
    """Read the bytes as a catalogue file."""
    with suppress(KosError):
        list(read_documents(save_input(data), Report()))


def fuzz_lists(data):
    """Read the bytes as a frame file and as an outline."""
    source = save_input(data)
    with suppress(KosError):
        frame_file.read_frame(source, "ddc")
    with suppress(KosError):
        outline.read_outline(source, Report())


#: For each target's name, the function to fuzz and the one that makes its first inputs.
TARGETS = {
    "notations": (fuzz_notations, seeds.make_notations),
    "schemes": (fuzz_schemes, seeds.make_schemes),
    "catalogues": (fuzz_catalogues, seeds.make_catalogues),
    "lists": (fuzz_lists, seeds.make_lists),
}

if __name__ == "__main__":
    target, make_seeds = TARGETS[sys.argv.pop(1)]
    corpus = Path(SCRATCH.name, "corpus")
    corpus.mkdir()
    for number, seed in enumerate(make_seeds()):
        (corpus / str(number)).write_bytes(seed)
    # A finding is replayed by naming its file.
    replays = any(Path(argument).is_file() for argument in sys.argv[1:])
    atheris.Setup([*sys.argv, *([] if replays else [str(corpus)])], target)
    atheris.Fuzz()
