"""MARC 21 classification records: reading them as classes, and writing them."""
