"""Catalogues and their documents, and the double query on class pages and in `/api`."""

from . import api, finding, pages, uris
from .shared import blueprint

__all__ = ["api", "blueprint", "finding", "pages", "uris"]
