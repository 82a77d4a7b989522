# Collects the targets, which are the class numbers that the view's references lead to. The next
# rules convert each target to a number of the view, and the first rule that can do so decides.
# Also for: converting numbers
INSERT { ?copy w:leadsTo ?target . ?target w:asks ?number }
WHERE {
  VALUES ?kind { kos:ClassElsewhere kos:See kos:SeeAlso kos:Relocation kos:Discontinuation kos:DoNotUse }
  ?note kos:kind ?kind ; kos:target ?printed . ?copy w:copies ?note
  # ".5" is short for a number of the note's own class.
  LATERAL { OPTIONAL { ?copy (w:copies|w:rewords)/^kos:note ?class LATERAL { ?class w:number ?own } FILTER STRSTARTS(?printed, ".") } }
  BIND (fn:meant(?printed, COALESCE(?own, "")) AS ?normal)
  BIND (IF(STRSTARTS(?normal, "T3") && EXISTS { w:run w:mergesTable3 true },
           REPLACE(?normal, "^T3[ABC]", "T3"), ?normal) AS ?number)
  BIND (IRI(CONCAT("urn:kos:target:", ENCODE_FOR_URI(?number))) AS ?target)
} ;

# So does every other class number in a note.
INSERT { ?note w:cites ?citation . ?citation w:spelt ?printed ; w:means ?target . ?target w:asks ?number }
WHERE {
  {
    ?note kos:citedNumber ?printed
  } UNION {
    VALUES ?kind { kos:SeeManual kos:DoNotUse } ?note kos:kind ?kind ; kos:target ?printed
    FILTER (?kind = kos:SeeManual || NOT EXISTS { ?copy w:copies ?note })
  }
  LATERAL { OPTIONAL { ?class kos:note ?note ; w:number ?own } }
  BIND (fn:meant(?printed, COALESCE(?own, "")) AS ?number)
  BIND (IRI(CONCAT("urn:kos:target:", ENCODE_FOR_URI(?number))) AS ?target)
  BIND (IRI(CONCAT("urn:kos:citation:", MD5(CONCAT(?printed, " ", ?number)))) AS ?citation)
} ;

# And one in brackets after an index term, as in "Family law (1.1)".
INSERT { ?numbered w:term ?term ; w:spelt ?printed ; w:means ?target . ?target w:asks ?number }
WHERE {
  { ?class kos:indexTerm ?term } UNION { ?class skos:altLabel ?term }
  FILTER (STRENDS(?term, ")") || STRENDS(?term, "]"))
  LATERAL { ?class w:number ?own }
  BIND (fn:numberIn(?term, ?own) AS ?printed) FILTER BOUND(?printed)
  BIND (fn:meant(?printed, ?own) AS ?number)
  BIND (IRI(CONCAT("urn:kos:target:", ENCODE_FOR_URI(?number))) AS ?target)
  BIND (IRI(CONCAT("urn:kos:term:", MD5(CONCAT(LANG(?term), " ", STR(?term))))) AS ?numbered)
}
