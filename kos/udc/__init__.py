"""Explains UDC numbers by a loaded schedule, saves them, and searches inside them.

Parsing, which needs no data folder, is in `kos.notation.udc`.
"""
