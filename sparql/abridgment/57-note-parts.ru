# Keeps a class's own longer note in one piece, with the references in it as its parts. References
# that now lead back to the class are cut from its text, and the note is removed if nothing else is
# left.
# Needs: notes
INSERT { GRAPH w:result { ?copy kos:partOf ?wholeCopy } }
WHERE {
  ?note kos:partOf ?whole LATERAL { ?copy w:copies ?note LATERAL { ?copy w:at ?class } }
  LATERAL { ?wholeCopy w:copies ?whole LATERAL { ?wholeCopy w:at ?class } }
} ;

DELETE { GRAPH w:result { ?copy rdf:value ?text } }
INSERT { GRAPH w:result { ?copy rdf:value ?rest } }
WHERE {
  {
    SELECT ?note (GROUP_CONCAT(?item; SEPARATOR="") AS ?numbers)
    WHERE {
      { SELECT DISTINCT ?note WHERE { ?note w:omits ?any } }
      LATERAL { ?note kos:citedNumber ?printed }
      BIND (fn:item(?printed, STR(EXISTS { ?note w:omits ?printed })) AS ?item)
    }
    GROUP BY ?note
  }
  LATERAL { ?note kos:kind ?kind . ?copy w:copies ?note LATERAL { GRAPH w:result { ?copy rdf:value ?text } } }
  BIND (fn:omit(?text, ?kind, ?numbers) AS ?rest) FILTER BOUND(?rest)
} ;

DELETE { ?copy w:at ?class . GRAPH w:result { ?new kos:note ?copy . ?copy ?property ?value } }
WHERE {
  { SELECT DISTINCT ?note WHERE { ?note w:omits ?any } }
  LATERAL { ?copy w:copies ?note LATERAL { ?copy w:at ?class . ?class w:new ?new } }
  FILTER EXISTS { GRAPH w:result { ?copy rdf:value ?text } FILTER (STR(?text) = "") }
  LATERAL { GRAPH w:result { ?copy ?property ?value } }
}
