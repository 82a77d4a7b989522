"""Pages and API for reading faceted schedules, composing with them and editing them."""

from . import api, edit_forms, pages
from .parameters import blueprint

__all__ = ["api", "blueprint", "edit_forms", "pages"]
