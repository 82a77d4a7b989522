# A reference that now leads to the class that would hold it is left out.
DELETE { ?copy w:at ?class }
WHERE {
  ?copy w:leadsTo ?target ; w:at ?class ; w:copies ?note .
  ?target w:becomes ?number . ?class w:abridged ?number . ?note kos:kind ?kind
  FILTER (?kind IN (kos:ClassElsewhere, kos:See, kos:SeeAlso, kos:Relocation))
}
