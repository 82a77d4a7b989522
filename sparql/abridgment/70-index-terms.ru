# Gives each retained class its own index terms, and some from the dropped classes that it covers.
# Such a term is kept if it equals one of the class's including or class-here topics, ignoring case,
# or if the recipe keeps all terms. A class number after a term is converted, and is ignored in that
# comparison.
# Needs: classes
INSERT { ?numbered w:converted ?converted ; w:words ?words }
WHERE {
  ?numbered w:term ?term LATERAL { ?numbered w:spelt ?printed ; w:means ?target }
  LATERAL { OPTIONAL { ?target w:becomes ?number } }
  BIND (IF(BOUND(?number), fn:retarget(?term, ?printed, ?number), ?term) AS ?converted)
  BIND (REPLACE(?term, " *[(\\[][^(\\[]*$", "") AS ?words)
} ;

INSERT { GRAPH w:result { ?new ?label ?kept } }
WHERE {
  ?class w:new ?new . VALUES ?label { kos:indexTerm skos:altLabel } ?class ?label ?term
  LATERAL { OPTIONAL { ?numbered w:term ?term LATERAL { ?numbered w:converted ?converted } } }
  BIND (COALESCE(?converted, ?term) AS ?kept)
} ;

INSERT { ?new w:mentions ?words }
WHERE {
  GRAPH w:result {
    VALUES ?kind { kos:Including kos:ClassHere }
    ?note kos:kind ?kind ; kos:topic ?topic . ?new kos:note ?note . ?topic rdf:value ?text
  }
  BIND (LCASE(?text) AS ?words)
} ;

# An untagged term is compared with the topics of every language.
INSERT { ?new w:mentions ?untagged }
WHERE {
  { SELECT ?term WHERE { ?class kos:indexTerm|skos:altLabel ?term FILTER (LANG(?term) = "") } LIMIT 1 }
  LATERAL { ?new w:mentions ?words } BIND (STR(?words) AS ?untagged)
} ;

INSERT { GRAPH w:result { ?new kos:indexTerm ?kept } }
WHERE {
  ?home w:new ?new . ?dropped w:home ?home ; kos:indexTerm|skos:altLabel ?term
  FILTER (?dropped != ?home)
  LATERAL { OPTIONAL { ?numbered w:term ?term LATERAL { ?numbered w:converted ?converted ; w:words ?bare } } }
  BIND (LCASE(COALESCE(?bare, ?term)) AS ?words)
  FILTER (EXISTS { ?new w:mentions ?words } || EXISTS { w:run w:allIndexTerms true })
  BIND (COALESCE(?converted, ?term) AS ?kept)
}
