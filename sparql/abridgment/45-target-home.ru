# Converts references in schemes other than Dewey, whose digits do not show the hierarchy. A
# reference to a dropped class now leads to the nearest retained class, and is printed without a
# slash.
# Also for: converting numbers
INSERT { ?target w:becomes ?first }
WHERE {
  SELECT ?target (MIN(?abridged) AS ?first)
  WHERE {
    ?target w:asks ?number . ?class w:number ?number ; w:home ?home . ?home w:abridged ?abridged
    FILTER NOT EXISTS { ?target w:becomes ?known }
    FILTER (COALESCE(fn:digits(?number), "") = "" || NOT EXISTS { ?target w:nearest ?nearest })
  }
  GROUP BY ?target
}
