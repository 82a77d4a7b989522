# Shortens a reference's number at the segmentation mark in its record. This is the first of three
# ways to shorten a number. The mark is ignored if the frame keeps more digits, or drops the class
# at the mark. A number with no record uses the mark of the dropped class that it is built on.
# Needs: target-parts
# Also for: converting numbers
INSERT { ?target w:becomes ?marked }
WHERE {
  ?target w:asks ?number ; w:nearest ?nearest . ?nearest w:abridged ?retained
  LATERAL { ?target w:listed ?class LATERAL { ?class kos:segmentedNumber ?segmented ; w:number ?listed } }
  FILTER (?listed = ?number || (EXISTS { ?class a w:Dropped } && NOT EXISTS { ?target w:firstEnd ?end }))
  FILTER NOT EXISTS { ?target w:becomes ?known }
  BIND (REPLACE(STRBEFORE(?segmented, "/"), "^T.*--|[.]", "") AS ?digits)
  BIND (fn:firstDigits(COALESCE(fn:spanStart(?number), ?number), STRLEN(?digits)) AS ?marked)
  FILTER (STRSTARTS(?marked, ?retained) && REGEX(?digits, "^[0-9]+$"))
  # The mark of a span holds only if it is in the digits that both ends share.
  FILTER STRSTARTS(COALESCE(fn:spanEnd(?number), ?number), ?marked)
  # A marked number that was built is no class, so only the classes above it can be dropped.
  FILTER (?marked = ?retained || NOT EXISTS {
    ?class w:fallsTo+ ?between LATERAL { ?between w:number ?betweenNumber }
    FILTER (STRSTARTS(?marked, ?betweenNumber) && ?between != ?nearest)
    FILTER NOT EXISTS { ?between a w:StandardSubdivision }
  })
}
