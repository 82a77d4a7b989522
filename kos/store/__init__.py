"""Snapshots over Oxigraph, derived indexes and query workers."""
