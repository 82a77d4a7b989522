# Leaves only what each number has become as the result.
# Also for: converting numbers
DROP SILENT GRAPH w:result ;

INSERT {
  GRAPH w:result {
    ?question w:asks ?number ; w:becomes ?abridged ; w:printed ?printed ; w:doubt ?doubt
  }
}
WHERE {
  ?question a w:Question
  LATERAL { ?question kos:target ?number ; w:leadsTo ?target }
  OPTIONAL { ?target w:becomes ?abridged }
  OPTIONAL { ?target w:printed ?printed }
  OPTIONAL { ?target w:doubt ?doubt }
}
