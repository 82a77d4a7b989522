# Class-elsewhere, see and relocation notes of dropped classes come home from any depth.
# Their see-also notes do not. Of a longer note, each reference in it comes by itself.
# Needs: homes, classes, notes, reference-topics
# Choice: Leave out their references to other classes
INSERT { ?copy w:copies ?note ; w:at ?home ; w:from ?dropped ; w:rule "references" }
WHERE {
  VALUES ?kind { kos:ClassElsewhere kos:See kos:Relocation }
  ?note kos:kind ?kind . ?dropped kos:note ?note ; w:home ?home . ?home w:new ?new
  FILTER (?dropped != ?home && EXISTS { { ?note kos:target ?target } UNION { ?note kos:topic ?topic } })
  BIND (fn:part(?new, "note", ?note) AS ?copy)
}
