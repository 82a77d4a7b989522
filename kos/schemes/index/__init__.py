"""The SQLite index from which a scheme is read."""
