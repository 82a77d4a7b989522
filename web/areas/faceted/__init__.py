"""Faceted schedules: the whole schedule, the facet formula as a form, and editing."""

from . import api, edit_forms, pages
from .parameters import blueprint

__all__ = ["api", "blueprint", "edit_forms", "pages"]
