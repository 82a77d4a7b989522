"""Telling which code page a file that is not Unicode was saved in."""

from charset_normalizer import from_bytes


def guess(data: bytes) -> str:
    best = from_bytes(data).best()
    return best.encoding if best else "cp1252"
