# Converts the other class numbers that notes mention. Numbers in instructions, Manual notes and
# history notes stay unchanged, because shortening would make those notes false. A later rule lists
# them for review.
# Needs: notes
INSERT { ?copy w:names ?citation }
WHERE {
  ?note w:cites ?citation LATERAL { ?copy w:copies ?note LATERAL { ?copy w:at ?class } }
  LATERAL { ?citation w:spelt ?printed . GRAPH w:result { ?copy rdf:value ?text } }
  FILTER (NOT EXISTS { ?note w:omits ?printed } || fn:hasPhrase(?text, ?printed))
} ;

INSERT { ?copy a w:Unconverted }
WHERE {
  { SELECT DISTINCT ?copy WHERE { ?copy w:names ?citation } }
  LATERAL { ?copy w:copies ?note LATERAL { ?note kos:kind ?kind } }
  FILTER (?kind IN (kos:AddInstruction, kos:NumberBuilt, kos:Segmentation, kos:Manual, kos:SeeManual, kos:History))
} ;

INSERT { ?copy w:changes ?change . GRAPH w:result { ?copy kos:citedNumber ?number } }
WHERE {
  ?copy w:names ?citation LATERAL { ?citation w:spelt ?printed ; w:means ?target . ?target w:asks ?asked }
  LATERAL { OPTIONAL { ?target w:becomes ?shorter } }
  BIND (IF(BOUND(?shorter) && ?shorter != ?asked && NOT EXISTS { ?copy a w:Unconverted }, ?shorter, ?printed) AS ?number)
  BIND (fn:item(?printed, ?number) AS ?change)
} ;

DELETE { GRAPH w:result { ?worded rdf:value ?text } }
INSERT { GRAPH w:result { ?worded rdf:value ?converted } }
WHERE {
  {
    SELECT ?copy (GROUP_CONCAT(?change; SEPARATOR="") AS ?changes)
    WHERE { ?copy w:changes ?change FILTER NOT EXISTS { ?copy a w:Unconverted } }
    GROUP BY ?copy
  }
  LATERAL { GRAPH w:result { ?copy kos:topic? ?worded LATERAL { ?worded rdf:value ?text } } }
  BIND (fn:renumber(?text, ?changes) AS ?converted) FILTER (?converted != ?text)
}
