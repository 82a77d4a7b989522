"""Pages and API of catalogues, their documents and the double query."""

from . import api, double_query, pages, uris
from .document_lists import blueprint

__all__ = ["api", "blueprint", "double_query", "pages", "uris"]
