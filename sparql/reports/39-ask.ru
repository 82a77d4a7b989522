# Makes each number the target of a reference, so that the rules for targets convert it.
# Also for: converting numbers
INSERT { ?question w:copies ?question ; kos:kind kos:See ; kos:target ?number ; a w:Question }
WHERE {
  VALUES ?number { }
  BIND (IRI(CONCAT("urn:kos:question:", ENCODE_FOR_URI(?number))) AS ?question)
}
