# Shortens a reference to a standard subdivision. The base number stays, and the part from Table 1
# is shortened as it would be on its own. This is the second way to shorten a number.
# Repeats until it adds nothing.
# Also for: converting numbers
INSERT { ?target w:becomes ?shorter ; w:wasCut ?cut }
WHERE {
  ?target w:rest ?rest ; w:asks ?number . ?rest w:asks ?whole ; w:becomes ?kept
  FILTER NOT EXISTS { ?target w:becomes ?known }
  OPTIONAL { ?target w:nearest ?class . ?class w:abridged ?retained }
  BIND (STRLEN(fn:digits(?number)) - STRLEN(?whole) + STRLEN(?kept) AS ?length)
  BIND (IF(BOUND(?retained) && STRLEN(fn:digits(?retained)) > ?length && !STRENDS(?retained, "0"),
           ?retained, fn:firstDigits(?number, ?length)) AS ?shorter)
  BIND (?shorter != ?number && EXISTS { ?rest w:wasCut true } AS ?cut)
}
