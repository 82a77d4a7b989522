# Puts the notes of each entry in order. References are sorted by the number that they lead to, and
# in class-elsewhere notes comprehensive and interdisciplinary works go last. Other notes keep their
# order, with the class's own first. A longer note that contains references comes before the single
# ones.
INSERT { ?copy w:order ?order }
WHERE {
  ?copy w:at ?class ; w:copies ?note . ?note kos:kind ?kind ; kos:order ?place ; rdf:value ?text
  OPTIONAL { ?copy w:from ?dropped . ?dropped kos:sortKey ?key }
  OPTIONAL { ?copy w:leadsTo ?target . ?target w:asks ?asked OPTIONAL { ?target w:becomes ?number } }
  BIND (CONCAT(IF(BOUND(?key), CONCAT("1", ?key, " "), "0"), ?place) AS ?inSource)
  BIND (IF(?kind = kos:ClassElsewhere, fn:isComprehensive(?text), false) AS ?last)
  BIND (IF(?kind IN (kos:ClassElsewhere, kos:See, kos:SeeAlso, kos:Relocation, kos:Discontinuation),
    CONCAT(IF(EXISTS { ?part kos:partOf ?note }, "", IF(?last, "2", IF(BOUND(?asked), "0", "1"))), COALESCE(fn:key(COALESCE(?number, ?asked)), ""), " ", ?inSource),
    ?inSource) AS ?order)
}
