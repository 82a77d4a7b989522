"""Mappings between the classes of two schemes: loading, proposing, storing and exporting them."""
