# Cuts digits from the end of a reference's number until a retained class is left. This is the third
# way to shorten a number. It runs before the second, which needs the parts of its numbers cut
# first, and it leaves those numbers themselves alone.
# Also for: converting numbers

# Digits that begin with no retained number of Table 1 are no standard subdivision.
DELETE { ?target w:rest ?rest }
WHERE {
  ?target w:rest ?rest . ?rest w:asks ?standard FILTER STRSTARTS(?standard, "T1--")
  OPTIONAL { ?rest w:nearest ?class . ?class w:abridged ?number }
  FILTER (COALESCE(?number, "T1--0") = "T1--0")
} ;

# Nor can an area be kept when Table 2 keeps nothing of it.
DELETE { ?target w:rest ?rest }
WHERE { ?target w:rest ?rest FILTER NOT EXISTS { ?rest w:nearest ?class } } ;

INSERT { ?target w:becomes ?retained ; w:wasCut ?isDewey }
WHERE {
  ?target w:asks ?number ; w:nearest ?class . ?class w:abridged ?retained
  FILTER NOT EXISTS { ?target w:becomes ?known }
  FILTER NOT EXISTS { ?target w:rest|w:firstEnd ?part }
  BIND (COALESCE(fn:digits(?number), "") != "" AS ?isDewey)
}
