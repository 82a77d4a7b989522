"""Releases: fixed, public versions of a draft, whose class URIs never stop answering.

`release` is the way in. `obstacles` checks the draft, `class_uris` decides which class gets which
URI, `contents` makes the triples, and `changes` lists afterwards what a release changed.
"""
