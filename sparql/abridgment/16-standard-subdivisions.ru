# Finds the standard subdivisions. A class is one if it was built by adding from Table 1, if it is
# or lies in a span whose caption begins "Standard subdivisions", or if it has the caption of the
# Table 1 number that it ends in. A zero in its number is not enough.
# Also for: converting numbers
INSERT { ?class a w:StandardSubdivision }
WHERE { ?step kos:fromTable "1" . ?class kos:buildStep ?step } ;

INSERT { ?span a w:StandardSubdivision, w:StandardSpan }
WHERE {
  ?span w:number ?number FILTER CONTAINS(?number, "0")
  LATERAL { ?span skos:prefLabel ?caption }
  FILTER fn:isPhrase("standard_subdivisions", ?caption)
} ;

INSERT { ?class a w:StandardSubdivision }
WHERE { ?span a w:StandardSpan . ?class w:parent+ ?span } ;

# A record may name the class above the span as its parent.
INSERT { ?class a w:StandardSubdivision }
WHERE {
  ?span a w:StandardSpan ; w:parent ?parent ; kos:sortKey ?from ; kos:keyEnd ?to .
  ?class w:parent ?parent ; kos:sortKey ?key
  FILTER (?from <= ?key && ?key < ?to)
} ;

INSERT { ?name w:digits ?digits }
WHERE {
  ?standard kos:table "1" ; w:number ?number ; skos:prefLabel ?caption
  FILTER (!CONTAINS(STRAFTER(?number, "--"), "-"))
  BIND (IRI(CONCAT("urn:kos:caption:", MD5(LCASE(STR(?caption))))) AS ?name)
  BIND (fn:digits(?number) AS ?digits)
} ;

INSERT { ?class a w:StandardSubdivision }
WHERE {
  ?class w:number ?number FILTER (CONTAINS(?number, "0") && !STRSTARTS(?number, "T1--"))
  ?class skos:prefLabel ?caption
  BIND (IRI(CONCAT("urn:kos:caption:", MD5(LCASE(STR(?caption))))) AS ?name)
  FILTER EXISTS { ?name w:digits ?digits FILTER STRENDS(fn:digits(?number), ?digits) }
}
