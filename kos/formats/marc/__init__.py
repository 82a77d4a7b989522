"""MARC: classification records as classes, and bibliographic records as documents."""

from kos.formats.marc.bibliographic.documents import read_documents
from kos.formats.marc.classification.scheme import read_scheme
from kos.formats.marc.classification.writer import write_scheme
from kos.formats.marc.reader import recognises

__all__ = ["read_documents", "read_scheme", "recognises", "write_scheme"]
