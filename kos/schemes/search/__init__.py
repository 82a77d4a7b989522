"""Finding classes by number, word or label."""
