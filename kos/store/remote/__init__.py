"""Publishing to an outside SPARQL server, and reading from it."""
