# Writes the review list: the notes that other rules flagged, each class of a merged Table 3,
# and each number of the frame that the full edition lacks.
INSERT {
  GRAPH w:result {
    ?view kos:reviewItem ?item .
    ?item a kos:ReviewItem ; kos:reviewKind ?kind ; kos:reviewedNumber ?number ;
      kos:reviewedClass ?new ; kos:reviewedNote ?copy ; kos:target ?printed
  }
}
WHERE {
  {
    ?copy w:review ?kind ; w:at ?class . ?class w:new ?new
    OPTIONAL { ?class w:abridged ?number }
    OPTIONAL { GRAPH w:result { ?copy kos:target ?printed } }
  } UNION {
    ?class a w:InTable3 ; w:new ?new ; w:abridged ?number BIND ("table-3" AS ?kind)
  } UNION {
    w:run w:lacks ?number BIND ("frame-missing" AS ?kind)
  }
  w:run w:view ?view
  BIND (fn:part(?view, "review", ?kind, COALESCE(?new, ?number), COALESCE(?printed, "")) AS ?item)
}
