# Handles references to numbers that were built from anything but Table 1, which cannot be split
# into parts. Such a number is shortened and listed for review, unless the view keeps all that is
# needed to build it.
# Needs: target-parts
# Also for: converting numbers
DELETE { ?target w:rest ?rest }
INSERT { ?target w:doubt "built-number" }
WHERE {
  {
    SELECT ?target ?class (MIN(?order) AS ?first)
    WHERE {
      ?target w:asks ?number ; w:nearest ?nearest
      LATERAL { ?class w:number ?number ; kos:buildStep ?step . ?step kos:order ?order }
      FILTER NOT EXISTS { ?target w:becomes ?known }
      FILTER NOT EXISTS { ?step kos:resultNumber ?result LATERAL { ?retained w:abridged ?result } }
    }
    GROUP BY ?target ?class
  }
  LATERAL { ?class kos:buildStep ?firstStep LATERAL { ?firstStep kos:order ?first } }
  FILTER NOT EXISTS { ?firstStep kos:fromTable "1" }
  FILTER NOT EXISTS { ?class kos:table "1" . ?firstStep kos:fromTable "2" }
  OPTIONAL { ?target w:rest ?rest }
} ;

# Where its record does not tell, an add instruction or an add table may, as in `kos ddc parse`.
INSERT { ?target w:builtBy ?class ; w:builtFrom ?source }
WHERE {
  ?target w:asks ?number FILTER NOT EXISTS { ?target w:becomes ?known }
  BIND (COALESCE(fn:builtBy(?number), "") AS ?instruction)
  LATERAL { ?class w:number ?instruction }
  FILTER NOT EXISTS { ?listed w:number ?number FILTER NOT EXISTS { ?listed kos:built true } }
  BIND (fn:builtFrom(?number) AS ?source)
} ;

# It stays if the instruction and what was added are both retained.
INSERT { ?target w:becomes ?number }
WHERE {
  ?target w:builtBy ?class
  LATERAL { ?target w:builtFrom ?source ; w:asks ?number }
  FILTER (EXISTS { ?class a w:Retained } && EXISTS { ?retained w:abridged ?source })
} ;

# A record that only says that it is built, and shows no zero of Table 1, counts too.
INSERT { ?target w:builtBy ?class }
WHERE {
  ?class kos:built true FILTER NOT EXISTS { { ?class kos:buildStep ?step } UNION { ?class a w:StandardSubdivision } }
  LATERAL { ?class w:number ?number } LATERAL { ?target w:asks ?number }
  FILTER NOT EXISTS { ?target w:rest ?rest }
} ;

DELETE { ?target w:rest ?rest }
INSERT { ?target w:doubt "built-number" }
WHERE {
  ?target w:builtBy ?class FILTER (EXISTS { ?target w:nearest ?nearest } && NOT EXISTS { ?target w:becomes ?known })
  OPTIONAL { ?target w:rest ?rest }
}
