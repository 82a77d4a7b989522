"""Shelf orders made from what documents are about, after Losee (1992), and their quality."""
