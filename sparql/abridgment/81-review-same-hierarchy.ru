# Lists for review each see reference that now leads to a class above or below its own.
# Needs: review-list
INSERT { ?copy w:review "same-hierarchy" }
WHERE {
  ?note kos:kind kos:See . ?copy w:copies ?note ; w:at ?class ; w:leadsTo ?target .
  ?target w:lands ?landing ; w:becomes ?number . ?landing w:abridged ?landingNumber
  # A number built on a class above is beside this one, not above it.
  FILTER (?landing = ?class || EXISTS { ?landing w:parent+ ?class }
          || (?number = ?landingNumber && EXISTS { ?class w:parent+ ?landing }))
  # A local edition that drops nothing leaves such a note as true as it was.
  FILTER (NOT EXISTS { w:run w:allClasses true } || EXISTS { ?any a w:Dropped })
}
