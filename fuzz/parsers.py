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
HOME = tempfile.TemporaryDirectory(prefix="kos-fuzz-")


def notations(data):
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


def saved(data):
    path = Path(HOME.name, "input")
    path.write_bytes(data)
    return Source(path)


def schemes(data):
    with suppress(KosError):
        read_scheme(saved(data), OPTIONS, Report())


def catalogues(data):
    with suppress(KosError):
        list(read_documents(saved(data), Report()))


def lists(data):
    source = saved(data)
    with suppress(KosError):
        frame_file.read_frame(source, "ddc")
    with suppress(KosError):
        outline.read_outline(source, Report())


if __name__ == "__main__":
    target = {t.__name__: t for t in (notations, schemes, catalogues, lists)}[sys.argv.pop(1)]
    corpus = Path(HOME.name, "corpus")
    corpus.mkdir()
    for number, seed in enumerate(getattr(seeds, target.__name__)()):
        (corpus / str(number)).write_bytes(seed)
    # A finding is replayed by naming its file.
    replays = any(Path(argument).is_file() for argument in sys.argv[1:])
    atheris.Setup([*sys.argv, *([] if replays else [str(corpus)])], target)
    atheris.Fuzz()
