# Discontinuation notes come home from one level down, and no further.
INSERT { ?copy w:copies ?note ; w:at ?home ; w:from ?dropped ; w:rule "discontinuations" }
WHERE {
  ?note kos:kind kos:Discontinuation . ?dropped kos:note ?note ; a w:Dropped ; w:under ?home .
  ?home w:new ?new
  BIND (fn:part(?new, "note", ?note) AS ?copy)
}
