"""Catalogues: documents with their classmarks and subjects, and the double query.

`read_files` and `update` write a catalogue, `catalogue` reads one through its `index`, and
`double_query` finds the documents of a class. `search` finds them by the words in the `word_index`.
Whatever finds documents returns a `document_list`, which narrows, sorts and pages them.
"""
