"""Pages and API for explaining and checking UDC numbers, and for searching inside them."""

from . import api, numbers, search_pages
from .parameters import blueprint

__all__ = ["api", "blueprint", "numbers", "search_pages"]
