# Lists Manual notes for review, because they are prose that only an editor can abridge.
# Needs: review-list
INSERT { ?copy w:review "manual-note" }
WHERE {
  ?note kos:kind kos:Manual . ?copy w:copies ?note ; w:at ?class
  # A local edition that drops nothing leaves such a note as true as it was.
  FILTER (NOT EXISTS { w:run w:allClasses true } || EXISTS { ?any a w:Dropped })
}
