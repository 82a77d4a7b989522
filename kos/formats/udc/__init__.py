"""Writing the structure of a UDC number as RDF, XML or MARC."""
