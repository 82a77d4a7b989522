# Decides how each converted number is printed. A number that was cut shows a slash at the cut, and
# is listed for review. A number with no retained class above it stays unchanged, and is listed too.
# Also for: converting numbers
INSERT { ?target w:printed ?printed }
WHERE {
  ?target w:asks ?number ; w:becomes ?shorter
  BIND (IF(EXISTS { ?target w:wasCut true }, fn:segmented(?number, ?shorter), ?shorter) AS ?printed)
} ;

# A span runs between its converted ends, or is one class if they meet.
INSERT { ?target w:becomes ?span ; w:printed ?printed ; w:wasCut ?cut }
WHERE {
  ?target w:firstEnd ?first ; w:lastEnd ?last ; w:asks ?number .
  ?first w:becomes ?from ; w:printed ?printedFrom . ?last w:becomes ?to ; w:printed ?printedTo
  FILTER NOT EXISTS { ?target w:becomes ?known }
  BIND (STRSTARTS(?from, ?to) || ?to < ?from AS ?meet)
  BIND (IF(?meet, ?to, fn:span(?number, ?from, ?to)) AS ?span)
  BIND (IF(?meet, ?to, fn:span(?number, ?printedFrom, ?printedTo)) AS ?printed)
  BIND (EXISTS { ?first w:wasCut true } || EXISTS { ?last w:wasCut true } AS ?cut)
} ;

INSERT { ?target w:doubt "verify-segmentation" }
WHERE { ?target w:wasCut true FILTER NOT EXISTS { ?target w:doubt ?other } } ;

INSERT { ?target w:doubt "unconvertible" }
WHERE { ?target w:asks ?number FILTER NOT EXISTS { ?target w:becomes ?known } } ;

# The class that a link leads to. A built number is none, so its link goes to its base.
INSERT { ?target w:lands ?class }
WHERE {
  ?target w:becomes ?number
  OPTIONAL { ?exact w:abridged ?number }
  OPTIONAL { ?target w:nearest ?nearest }
  OPTIONAL { ?target w:firstEnd ?first . ?first w:becomes ?from . ?start w:abridged ?from }
  BIND (COALESCE(?exact, IF(COALESCE(fn:digits(?number), "") = "", ?start, ?nearest), ?nearest) AS ?class)
}
