# Finds the nearest retained class above each dropped class. Later rules move the dropped class's
# topics and notes there. A retained class stands for itself.
# Also for: converting numbers
INSERT { ?class a w:Dropped ; w:fallsTo ?parent }
WHERE {
  ?class w:slug ?slug
  FILTER NOT EXISTS { ?class a w:Retained }
  OPTIONAL { ?class w:parent ?parent }
} ;

INSERT { ?class w:home ?home } WHERE { ?home a w:Retained . ?class w:fallsTo+ ?home } ;

INSERT { ?class w:home ?class } WHERE { ?class a w:Retained }
