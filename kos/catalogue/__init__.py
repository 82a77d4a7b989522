"""Catalogues: documents with their classmarks and subjects, and the double query.

`load` writes a catalogue, and `catalogue` reads one through the files of `index`. `double_query`
finds the documents of a class, and `search` finds them by words. Whatever finds documents returns
a `document_list`, which narrows, sorts and pages them.
"""
