"""MARC: classification records as classes, and bibliographic records as documents."""

from kos.formats.marc.documents import read_documents
from kos.formats.marc.reader import recognises
from kos.formats.marc.scheme import read_scheme
from kos.formats.marc.writer import write_scheme

__all__ = ["read_documents", "read_scheme", "recognises", "write_scheme"]
