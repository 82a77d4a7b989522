# Moves the discontinuation notes of a dropped class to the nearest retained class, but only from
# one level down.
# Needs: levels, classes, notes, reference-topics
# Choice: Leave out their discontinuation notes
INSERT { ?copy w:copies ?note ; w:at ?home ; w:from ?dropped ; w:rule "discontinuations" }
WHERE {
  ?note kos:kind kos:Discontinuation . ?dropped kos:note ?note ; a w:Dropped
  LATERAL { ?dropped w:under|w:spanUnder ?home . ?home w:new ?new }
  BIND (fn:part(?new, "note", ?note) AS ?copy)
}
