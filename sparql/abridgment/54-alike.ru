# Removes duplicates. If two references of an entry have become the same, only the first stays.
# Needs: order
INSERT { ?copy w:says ?gist }
WHERE {
  ?copy w:at ?class ; w:copies ?note . ?note kos:kind ?kind ; rdf:value ?text
  FILTER (?kind IN (kos:ClassElsewhere, kos:See, kos:SeeAlso, kos:Relocation, kos:Discontinuation))
  OPTIONAL { ?copy w:leadsTo ?target . ?target w:becomes ?number }
  OPTIONAL { ?note kos:target ?printed }
  OPTIONAL { ?note kos:topic ?topic . ?topic rdf:value ?words }
  BIND (IF(BOUND(?number), COALESCE(?words, fn:retarget(?text, ?printed, ?number)), ?text) AS ?said)
  BIND (MD5(CONCAT(STR(?class), STR(?kind), LANG(?text), " ", COALESCE(?number, ""), " ", LCASE(STR(?said)))) AS ?gist)
} ;

DELETE { ?copy w:at ?class }
WHERE {
  {
    SELECT ?gist (MIN(?order) AS ?first) WHERE { ?copy w:says ?gist ; w:order ?order }
    GROUP BY ?gist HAVING (COUNT(*) > 1)
  }
  ?copy w:says ?gist ; w:order ?order ; w:at ?class FILTER (?order != ?first)
}
