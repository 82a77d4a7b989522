"""The linked-data service for library classification."""
