"""Entries, hierarchy and search."""
