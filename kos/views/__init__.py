"""Views of a scheme: frames, the rules that derive them, and the review list."""
