# Writes the notes into the view's entries with their converted numbers, and records which class and
# rule each moved note came from.
# Needs: classes, own-notes, order, note-parts, targets, target-parts, target-retained, target-home, target-cut, target-standard-subdivision, target-printed
INSERT {
  GRAPH w:result {
    ?new kos:note ?copy .
    ?copy kos:kind ?kind ; kos:order ?order ; rdf:value ?reworded ; kos:inherited ?inherited ;
      kos:target ?printed ; kos:unabridgedTarget ?unabridged ; kos:targetClass ?linked ;
      kos:fromClass ?from ; kos:rule ?rule
  }
}
WHERE {
  ?copy w:at ?class ; w:copies ?note ; w:order ?order . ?class w:new ?new .
  ?note kos:kind ?kind ; rdf:value ?written
  OPTIONAL { ?note kos:inherited ?inherited }
  OPTIONAL { ?note kos:target ?asPrinted }
  OPTIONAL { ?copy w:from ?from ; w:rule ?rule }
  OPTIONAL {
    ?copy w:leadsTo ?target . ?target w:printed ?converted
    OPTIONAL { ?target w:lands ?landing . ?landing w:new ?linked }
  }
  # Moved references are printed in one paragraph, and would repeat the same few captions over and over.
  BIND (IF(BOUND(?from) && BOUND(?asPrinted), fn:withoutCaption(?written, ?asPrinted), ?written) AS ?text)
  BIND (COALESCE(?converted, ?asPrinted) AS ?printed)
  BIND (IF(?printed = ?asPrinted, ?text, fn:retarget(?text, ?asPrinted, ?printed)) AS ?changed)
  BIND (COALESCE(?changed, ?text) AS ?reworded)
  BIND (IF(?printed != ?asPrinted, ?asPrinted, ?unbound) AS ?unabridged)
} ;

INSERT {
  GRAPH w:result {
    ?copy kos:topic ?topicCopy .
    ?topicCopy kos:order ?order ; rdf:value ?text ; kos:fromClass ?from ; kos:rule ?rule
  }
}
WHERE {
  ?copy w:at ?class ; w:copies ?note . ?note kos:topic ?topic . ?topic kos:order ?place ; rdf:value ?text
  OPTIONAL { ?copy w:from ?from ; w:rule ?rule }
  BIND (IRI(CONCAT(STR(?copy), "-", ENCODE_FOR_URI(?place))) AS ?topicCopy)
  BIND (CONCAT("0", ?place) AS ?order)
}
