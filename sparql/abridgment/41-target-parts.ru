# Finds the nearest retained class for each target (a number that a reference leads to), and splits
# Dewey numbers into their parts. Each part is then converted as a target too.
# Repeats until it adds nothing.
# Also for: converting numbers
INSERT { ?target w:nearest ?class }
WHERE {
  { ?target w:asks ?number FILTER NOT EXISTS { ?target w:nearest ?known } }
  # Oxigraph tries the values in their order, and stops at the first that is retained.
  LATERAL {
    SELECT ?number ?class
    WHERE {
      VALUES ?cuts { 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 }
      BIND (COALESCE(fn:broader(?number, ?cuts), "") AS ?shorter)
      LATERAL { ?class w:abridged ?shorter }
    }
    LIMIT 1
  }
} ;

INSERT { ?target w:listed ?class }
WHERE {
  { ?target w:asks ?number FILTER NOT EXISTS { ?target w:listed ?known } }
  BIND (COALESCE(fn:nearestListed(?number), "") AS ?listed)
  LATERAL { ?class w:number ?listed }
} ;

# A span has two ends.
INSERT { ?target w:firstEnd ?first ; w:lastEnd ?last . ?first w:asks ?from . ?last w:asks ?to }
WHERE {
  ?target w:asks ?number FILTER REGEX(?number, "[-–—―~〜～/]")
  BIND (fn:spanStart(?number) AS ?from) BIND (fn:spanEnd(?number) AS ?to) FILTER BOUND(?to)
  BIND (IRI(CONCAT("urn:kos:target:", ENCODE_FOR_URI(?from))) AS ?first)
  BIND (IRI(CONCAT("urn:kos:target:", ENCODE_FOR_URI(?to))) AS ?last)
} ;

# After a retained base and any extra zeros, the rest may be a number of Table 1.
INSERT { ?target w:rest ?rest . ?rest w:asks ?standard }
WHERE {
  ?target w:asks ?number ; w:nearest ?nearest
  FILTER (CONTAINS(?number, "0") && !STRSTARTS(?number, "T1--") && NOT EXISTS { ?target w:rest ?known })
  OPTIONAL { ?nearest a w:StandardSubdivision ; w:under ?above . ?above a w:Retained }
  BIND (COALESCE(?above, ?nearest) AS ?base)
  ?base w:abridged ?baseNumber
  BIND (fn:after(?number, ?baseNumber) AS ?digits) FILTER REGEX(?digits, "^0+[1-9]")
  # 942.05 is not 942 and T1--05, where the full edition has it as a subject of its own.
  FILTER NOT EXISTS {
    ?target w:listed ?listed LATERAL { ?listed w:fallsTo* ?subject } LATERAL { ?subject a w:Dropped }
    FILTER NOT EXISTS { ?subject kos:built|kos:buildStep|kos:spanEnd ?mark }
    FILTER NOT EXISTS { ?subject w:fallsTo* ?above LATERAL { ?above a w:StandardSubdivision } }
  }
  BIND (REPLACE(?digits, "^0+", "T1--0") AS ?standard)
  BIND (IRI(CONCAT("urn:kos:target:", ENCODE_FOR_URI(?standard))) AS ?rest)
} ;

# T1--093 to T1--099 are always 09 and a number of Table 2.
INSERT { ?target w:rest ?rest . ?rest w:asks ?area }
WHERE {
  ?target w:asks ?number FILTER REGEX(?number, "^T1--09[3-9][0-9]*$")
  BIND (CONCAT("T2--", SUBSTR(?number, 7)) AS ?area)
  BIND (IRI(CONCAT("urn:kos:target:", ENCODE_FOR_URI(?area))) AS ?rest)
}
