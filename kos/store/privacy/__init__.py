"""Keeping private text from readers who may not see it."""
