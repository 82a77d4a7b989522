"""The editors' workbench: loading, deriving, reviewing and amending. All of it needs a log-in."""

from . import entries, loading, recipes, views
from .base import blueprint

__all__ = ["blueprint", "entries", "loading", "recipes", "views"]
