# Repeats in a graph of their own the statements that loading added to those of a scheme's files.
INSERT { GRAPH ?home { ?subject ?property ?value } }
WHERE {
  {
    VALUES ?home { }
    ?home kos:inferredProperty ?property . ?subject ?property ?value
  } UNION {
    VALUES ?home { }
    ?home kos:inferredStatement [ rdf:subject ?subject ; rdf:predicate ?property ; rdf:object ?value ]
  } UNION {
    # Of the scheme that loading makes for files without one, single statements are not declared.
    VALUES ?home { }
    { SELECT DISTINCT ?home { ?home kos:inferredProperty | kos:inferredStatement ?any } }
    ?home ?property ?value
    BIND (?home AS ?subject)
  }
}
