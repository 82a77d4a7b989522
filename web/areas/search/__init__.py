"""The search box, its page of results, and the classes suggested for a new book."""

from . import api
from .pages import blueprint

__all__ = ["api", "blueprint"]
