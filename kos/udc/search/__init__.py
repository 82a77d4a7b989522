"""Search inside the UDC compounds of catalogues."""
