# Copies the statements that loading inferred into a named graph, so that a check can tell them
# from those of the files. ?scheme is our own URI for the scheme, and names that graph.
# A class that loading placed by its number is first cut loose again, as the files have it.
DELETE { ?class skos:broader ?parent . ?parent skos:narrower ?class }
WHERE { ?class kos:broaderByNumber ?parent } ;

INSERT { GRAPH ?scheme { ?subject ?property ?value } }
WHERE {
  {
    VALUES ?scheme { }
    ?scheme kos:inferredProperty ?property . ?subject ?property ?value
  } UNION {
    VALUES ?scheme { }
    ?scheme kos:inferredStatement [ rdf:subject ?subject ; rdf:predicate ?property ; rdf:object ?value ]
  } UNION {
    # Loading makes a concept scheme for files without one, and declares nothing that it says of it.
    VALUES ?scheme { }
    { SELECT DISTINCT ?scheme { ?scheme kos:inferredProperty | kos:inferredStatement ?any } }
    ?scheme ?property ?value
    BIND (?scheme AS ?subject)
  }
}
