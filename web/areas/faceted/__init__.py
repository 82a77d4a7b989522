"""Faceted schedules: the whole schedule, the facet formula as a form, and editing."""

from . import api, editing, pages
from .shared import blueprint

__all__ = ["api", "blueprint", "editing", "pages"]
