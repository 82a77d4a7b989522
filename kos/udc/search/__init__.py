"""Searches inside the UDC numbers of catalogues. `documents.Search` is the way in."""
