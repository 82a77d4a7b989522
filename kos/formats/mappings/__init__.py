"""The readers of mappings between two schemes, one module for each format."""
