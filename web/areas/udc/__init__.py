"""UDC numbers: their URIs and pages, explaining and checking them, and search inside them."""

from . import api, numbers, search_pages
from .parameters import blueprint

__all__ = ["api", "blueprint", "numbers", "search_pages"]
