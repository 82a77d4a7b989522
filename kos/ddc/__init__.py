"""Dewey numbers with the captions of a schedule. `kos.notation.ddc` takes them apart."""
