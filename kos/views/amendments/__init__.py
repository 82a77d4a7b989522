"""Editors' changes to the entries of a view, which outlast a new derivation."""
