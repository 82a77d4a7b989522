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

# Where its record does not tell, an add instruction of a class around it may.
INSERT { ?note w:addsTo ?base }
WHERE {
  ?note kos:kind kos:AddInstruction ; rdf:value ?text . ?class kos:note ?note
  FILTER NOT EXISTS { { ?class a w:StandardSubdivision } UNION { ?class kos:table "1" } }
  BIND (fn:addBase(?text) AS ?base)
} ;

INSERT { ?target w:builtBy ?class ; w:builtFrom ?source }
WHERE {
  { SELECT * WHERE { ?any w:addsTo ?anyBase } LIMIT 1 }
  LATERAL { ?target w:asks ?number FILTER NOT EXISTS { ?target w:becomes ?known } }
  VALUES ?length { 1 2 3 4 5 6 7 8 9 10 11 12 }
  BIND (COALESCE(fn:stem(?number, ?length), "") AS ?base)
  LATERAL { ?note w:addsTo ?base LATERAL { ?note rdf:value ?text . ?class kos:note ?note ; w:number ?around } }
  FILTER fn:covers(?around, ?number)
  FILTER NOT EXISTS { ?listed w:number ?number FILTER NOT EXISTS { ?listed kos:built true } }
  BIND (fn:added(?text, ?number) AS ?source) FILTER BOUND(?source)
} ;

# Or an add table, for a class in its span that has a footnote mark or an add instruction.
INSERT { ?entry w:addsDigits ?digits }
WHERE {
  ?entry w:number ?number FILTER (CONTAINS(?number, ":") && fn:digits(?number) != "")
  BIND (REPLACE(?number, "^.*:", "") AS ?digits)
} ;

INSERT { ?target w:builtBy ?base ; w:builtFrom ?source }
WHERE {
  { SELECT * WHERE { ?any w:addsDigits ?anyDigits } LIMIT 1 }
  LATERAL { ?target w:asks ?number ; w:listed ?listed FILTER NOT EXISTS { ?target w:becomes ?known } }
  FILTER NOT EXISTS { ?listed w:number ?number FILTER NOT EXISTS { ?listed kos:built true } }
  LATERAL { ?listed w:parent* ?base LATERAL { ?base w:number ?baseNumber } }
  BIND (COALESCE(fn:after(?number, ?baseNumber), "") AS ?added)
  VALUES ?length { 1 2 3 4 5 6 }
  BIND (IF(STRLEN(?added) >= ?length, SUBSTR(?added, 1, ?length), "") AS ?digits)
  LATERAL { ?entry w:addsDigits ?digits LATERAL { ?entry w:number ?entryNumber } }
  BIND (STRBEFORE(?entryNumber, ":") AS ?span)
  FILTER fn:covers(?span, ?baseNumber)
  FILTER (?span = ?baseNumber || EXISTS { ?base skos:prefLabel ?caption FILTER REGEX(?caption, "^[*†‡]") }
          || EXISTS { ?base kos:note ?note LATERAL { ?note kos:kind kos:AddInstruction } })
  BIND (CONCAT(REPLACE(?entryNumber, "[^:]*$", ""), ?added) AS ?source)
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
