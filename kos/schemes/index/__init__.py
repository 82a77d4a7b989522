"""The SQLite index from which a scheme is read. No other package has SQL on its tables."""
