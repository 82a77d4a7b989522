"""Views of a scheme: their recipes, the rules that derive them, and editors' amendments."""
