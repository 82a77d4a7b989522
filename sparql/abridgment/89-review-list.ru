# Writes the review list. It holds the notes that other rules flagged, each class of a merged Table
# 3, each number of the frame that the full edition lacks, and the classes that a catalogue suggests
# keeping or dropping.
INSERT {
  GRAPH w:result {
    ?view kos:reviewItem ?item .
    ?item a kos:ReviewItem ; kos:reviewKind ?kind ; kos:reviewedNumber ?number ; kos:entryName ?entry ;
      kos:reviewedClass ?new ; kos:reviewedNote ?copy ; kos:target ?printed ; kos:documentCount ?count ;
      rdf:value ?text ; kos:fromClass ?dropped ; kos:rule ?rule
  }
}
WHERE {
  {
    ?copy w:review ?kind ; w:at ?class . ?class w:new ?new
    OPTIONAL { ?class w:abridged ?number }
    OPTIONAL { GRAPH w:result { ?copy kos:target ?printed } }
  } UNION {
    ?flag w:flags ?class ; w:flagKind ?kind . ?class w:new ?new
    OPTIONAL { ?class w:abridged ?number }
    OPTIONAL { ?flag w:flagTarget ?printed }
    OPTIONAL { ?flag w:flagNote ?copy }
    OPTIONAL { ?flag w:flagText ?text }
    OPTIONAL { ?flag w:flagClass ?dropped ; w:rule ?rule }
  } UNION {
    ?class a w:InTable3 ; w:new ?new ; w:abridged ?number BIND ("table-3" AS ?kind)
  } UNION {
    w:run w:lacks ?number BIND ("frame-missing" AS ?kind)
  } UNION {
    ?class w:proposal ?kind ; w:counted ?count ; w:slug ?slug
    OPTIONAL { ?class w:number ?number }
    OPTIONAL { ?class w:new ?new }
  }
  w:run w:view ?view
  BIND (COALESCE(REPLACE(STR(?new), "^.*/", ""), ?slug, fn:slug(?number)) AS ?entry)
  BIND (fn:part(?view, "review", ?kind, ?entry, COALESCE(?printed, "")) AS ?item)
}
