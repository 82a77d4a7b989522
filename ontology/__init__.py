"""The ontology, its SHACL shapes and the XML schema for UDC trees."""
