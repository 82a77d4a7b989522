# A retained class keeps its own notes. This rule and the next three only place notes; a later
# one writes them, once their targets are converted.
# Needs: classes
INSERT { ?copy w:copies ?note ; w:at ?class }
WHERE {
  ?class w:new ?new ; kos:note ?note
  BIND (fn:part(?new, "note", ?note) AS ?copy)
}
