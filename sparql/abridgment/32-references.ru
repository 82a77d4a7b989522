# Moves the class-elsewhere, see and relocation notes of a dropped class, however deep, to the
# nearest retained class. See-also notes are discarded. From a longer note, each reference moves
# separately.
# Needs: homes, classes, notes, reference-topics
# Choice: Leave out their references to other classes
INSERT { ?copy w:copies ?note ; w:at ?home ; w:from ?dropped ; w:rule "references" }
WHERE {
  VALUES ?kind { kos:ClassElsewhere kos:See kos:Relocation }
  ?note kos:kind ?kind . ?dropped kos:note ?note ; w:home ?home . ?home w:new ?new
  FILTER (?dropped != ?home && EXISTS { { ?note kos:target ?target } UNION { ?note kos:topic ?topic } })
  BIND (fn:part(?new, "note", ?note) AS ?copy)
}
