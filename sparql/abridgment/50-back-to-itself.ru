# Leaves out a reference that would now lead from a class to that same class.
# Needs: target-printed
DELETE { ?copy w:at ?class }
WHERE {
  ?copy w:leadsTo ?target ; w:at ?class ; w:copies ?note .
  ?target w:becomes ?number . ?class w:abridged ?number . ?note kos:kind ?kind
  FILTER (?kind IN (kos:ClassElsewhere, kos:See, kos:SeeAlso, kos:Relocation))
} ;

# Where it is part of a longer note of that class, its words are to be cut from that note.
INSERT { ?whole w:omits ?printed }
WHERE {
  ?note kos:partOf ?whole LATERAL { ?note kos:target ?printed . ?copy w:copies ?note }
  FILTER NOT EXISTS { ?copy w:at|w:from ?class }
}
