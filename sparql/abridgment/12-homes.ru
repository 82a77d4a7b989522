# A dropped class's home is its nearest retained ancestor. A retained class is its own home.
# Also for: converting numbers
INSERT { ?class a w:Dropped ; w:fallsTo ?parent }
WHERE {
  ?class w:slug ?slug
  FILTER NOT EXISTS { ?class a w:Retained }
  OPTIONAL { ?class w:parent ?parent }
} ;

INSERT { ?class w:home ?home } WHERE { ?home a w:Retained . ?class w:fallsTo+ ?home } ;

INSERT { ?class w:home ?class } WHERE { ?class a w:Retained }
