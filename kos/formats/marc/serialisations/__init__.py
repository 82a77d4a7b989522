"""The forms in which MARC records are stored and sent. Each gives the same `Record`."""
