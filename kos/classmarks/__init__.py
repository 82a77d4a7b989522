"""Classmarks: how they are read, the graph that holds them, and their links to classes."""
