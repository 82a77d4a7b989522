# A target that was built outside Table 1 cannot be taken apart. It is cut, and reviewed.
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
}
