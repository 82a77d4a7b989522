# Finds the dropped classes that are one level below a retained class. A dropped span of numbers
# does not count as a level: the classes under it count as children of the class above it.
# Needs: homes
# Also for: converting numbers
INSERT { ?span a w:NoLevel }
WHERE {
  ?span kos:spanEnd ?end ; a w:Dropped
  FILTER EXISTS { ?child w:parent ?span }
} ;

INSERT { ?span w:passesTo ?parent } WHERE { ?span a w:NoLevel ; w:parent ?parent } ;

INSERT { ?child w:under ?class }
WHERE {
  { ?child w:parent ?class } UNION { ?span w:passesTo+ ?class . ?child w:parent ?span }
  FILTER NOT EXISTS { ?child a w:NoLevel }
  FILTER NOT EXISTS { ?class a w:NoLevel }
} ;

# What such a span says of itself comes up as a child's does.
INSERT { ?span w:spanUnder ?class }
WHERE {
  ?span w:passesTo ?parent LATERAL { ?span kos:spanEnd ?end } LATERAL { ?span w:passesTo+ ?class }
  FILTER NOT EXISTS { ?class a w:NoLevel }
}
