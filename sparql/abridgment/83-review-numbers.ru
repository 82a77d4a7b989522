# Lists a note for review if it still names a number that the view lacks, if its number had to be
# cut, if it says how to subdivide, or if it was about a dropped class and now seems to be about the
# retained one.
# Needs: other-numbers, review-list
INSERT { ?flag w:flags ?class ; w:flagKind "dropped-number" ; w:flagTarget ?printed ; w:flagNote ?copy }
WHERE {
  ?copy w:names ?citation
  LATERAL { ?copy w:at ?class ; w:copies ?note . ?citation w:spelt ?printed ; w:means ?target . ?target w:asks ?asked }
  LATERAL { OPTIONAL { ?target w:becomes ?number } }
  FILTER IF(BOUND(?number), ?number != ?asked, EXISTS { ?target (w:firstEnd|w:lastEnd)?/w:listed ?above })
  # The references in a longer note are reviewed by themselves.
  FILTER NOT EXISTS { ?part kos:partOf ?note LATERAL { ?part kos:target ?printed } FILTER NOT EXISTS { ?note w:omits ?printed } }
  # A former number is gone from the full edition too.
  FILTER (NOT EXISTS { ?note kos:kind kos:History } || EXISTS { ?listed w:number ?asked })
  FILTER (EXISTS { ?copy a w:Unconverted } || EXISTS { ?target w:doubt ?doubt } || EXISTS { ?class w:abridged ?number }
          || EXISTS { ?note rdf:value ?text FILTER fn:isPhrase("instructions", ?text) })
  BIND (BNODE() AS ?flag)
} ;

# A caption that became a topic may name a class too.
INSERT { ?offer w:spelt ?printed . GRAPH w:result { ?note kos:citedNumber ?printed } }
WHERE {
  ?offer w:text ?text FILTER REGEX(?text, "[0-9]|[A-Z]{2}")
  LATERAL { ?offer w:joins ?note }
  VALUES ?place { 0 1 2 3 4 5 }
  BIND (fn:cited(?text, ?place) AS ?printed) FILTER BOUND(?printed)
} ;

INSERT { ?flag w:flags ?class ; w:flagKind "dropped-number" ; w:flagTarget ?printed ; w:flagNote ?note }
WHERE {
  ?offer w:spelt ?printed LATERAL { ?offer w:joins ?note ; w:offeredTo ?class }
  BIND (fn:normal(?printed) AS ?number) FILTER NOT EXISTS { ?retained w:abridged ?number }
  BIND (BNODE() AS ?flag)
} ;

# So may a reference in brackets that is part of a retained class's caption.
INSERT { ?flag w:flags ?class ; w:flagKind "dropped-number" ; w:flagTarget ?printed ; w:flagText ?caption }
WHERE {
  ?class w:new ?new LATERAL { ?class skos:prefLabel ?caption FILTER REGEX(?caption, "[(\\[{].*[0-9]") }
  VALUES ?place { 0 1 2 3 4 5 }
  BIND (fn:cited(?caption, ?place) AS ?printed) FILTER BOUND(?printed)
  BIND (fn:normal(?printed) AS ?number)
  LATERAL { ?dropped w:number ?number LATERAL { ?dropped a w:Dropped } }
  BIND (BNODE() AS ?flag)
}
