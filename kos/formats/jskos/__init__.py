"""Reading JSKOS, and what its fields mean."""
