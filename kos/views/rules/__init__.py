"""Running the abridgment rules, and the functions that they call."""
