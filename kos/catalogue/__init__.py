"""Catalogues: documents with their classmarks and subjects, and the double query.

`read_files` and `update` write a catalogue, `catalogue` reads one through its `index`, and
`double_query` finds the documents of a class.
"""
