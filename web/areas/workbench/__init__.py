"""The pages on which editors load, derive, review and amend. All of them need a log-in."""

from . import entries, history, recipes, releases, review, uploads, views
from .context import blueprint

__all__ = ["blueprint", "entries", "history", "recipes", "releases", "review", "uploads", "views"]
