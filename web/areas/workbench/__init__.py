"""The editors' workbench: loading, deriving, reviewing and amending. All of it needs a log-in."""

from . import entries, recipes, uploads, views
from .context import blueprint

__all__ = ["blueprint", "entries", "recipes", "uploads", "views"]
