# A class keeps its own index terms. It gains those of the classes that it is home to which
# equal one of its including or class-here topics, case aside.
INSERT { GRAPH w:result { ?new ?label ?term } }
WHERE { ?class w:new ?new . VALUES ?label { kos:indexTerm skos:altLabel } ?class ?label ?term } ;

INSERT { ?new w:mentions ?words }
WHERE {
  GRAPH w:result {
    VALUES ?kind { kos:Including kos:ClassHere }
    ?note kos:kind ?kind ; kos:topic ?topic . ?new kos:note ?note . ?topic rdf:value ?text
  }
  BIND (LCASE(?text) AS ?words)
} ;

INSERT { GRAPH w:result { ?new kos:indexTerm ?term } }
WHERE {
  ?home w:new ?new . ?dropped w:home ?home ; kos:indexTerm|skos:altLabel ?term
  BIND (LCASE(?term) AS ?words)
  FILTER (?dropped != ?home && EXISTS { ?new w:mentions ?words })
}
