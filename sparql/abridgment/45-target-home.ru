# Outside Dewey, digits say nothing: a target becomes its home, printed plainly.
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
