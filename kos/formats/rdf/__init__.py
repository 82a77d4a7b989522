"""Reading RDF in any syntax, and repairing what real files get wrong."""
