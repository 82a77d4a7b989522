"""Catalogues: documents with their classmarks and subjects, and the double query."""
