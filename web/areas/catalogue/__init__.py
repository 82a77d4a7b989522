"""Catalogues and their documents, and the double query on class pages and in `/api`."""

from . import api, double_query, pages, uris
from .document_lists import blueprint

__all__ = ["api", "blueprint", "double_query", "pages", "uris"]
