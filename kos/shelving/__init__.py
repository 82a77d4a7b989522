"""Orders a shelf by what documents are about, after Losee (1992), and measures its quality.

A document's "features" are its subject headings, classmark components or title words, and its
"profile" is the set of them. `service` is the way in, and `methods` has the ways of ordering.
"""
