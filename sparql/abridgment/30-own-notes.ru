# Gives each retained class its own notes. This rule and the next three only decide which entry a
# note goes to. The rule "notes" writes them, once their class numbers are converted.
# Needs: classes
INSERT { ?copy w:copies ?note ; w:at ?class }
WHERE {
  ?class w:new ?new ; kos:note ?note
  BIND (fn:part(?new, "note", ?note) AS ?copy)
}
