"""The data folder: its snapshots over Oxigraph, derived indexes and query workers."""
