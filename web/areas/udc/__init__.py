"""UDC numbers: their URIs and pages, explaining and checking them, and search inside them."""

from . import api, numbers, searching
from .shared import blueprint

__all__ = ["api", "blueprint", "numbers", "searching"]
