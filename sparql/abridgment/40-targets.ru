# The numbers that placed references lead to. Each becomes a target, which the next rules
# convert: the first of them to say what it becomes has the last word.
INSERT { ?copy w:leadsTo ?target . ?target w:asks ?number }
WHERE {
  VALUES ?kind { kos:ClassElsewhere kos:See kos:SeeAlso kos:Relocation kos:Discontinuation kos:DoNotUse }
  ?note kos:kind ?kind ; kos:target ?printed . ?copy w:copies ?note
  BIND (fn:normal(?printed) AS ?normal)
  BIND (IF(STRSTARTS(?normal, "T3") && EXISTS { w:run w:mergesTable3 true },
           REPLACE(?normal, "^T3[ABC]", "T3"), ?normal) AS ?number)
  BIND (IRI(CONCAT("urn:kos:target:", ENCODE_FOR_URI(?number))) AS ?target)
}
