# Lists for review each note of a dropped class that names another class and was not moved to the
# nearest retained class. See-also, including, history and discontinuation notes are not listed,
# because they are discarded on purpose.
# Needs: review-list
# Choice: Do not list for review their notes that are not carried over
INSERT { ?flag w:flags ?home ; w:flagKind "lost-note" ; w:flagTarget ?first ; w:flagText ?text ; w:flagClass ?dropped ;
         w:rule "review-lost-notes" }
WHERE {
  {
    SELECT ?note ?dropped ?home (MIN(?printed) AS ?first)
    WHERE {
      ?note w:cites ?citation
      LATERAL { ?dropped kos:note ?note LATERAL { ?dropped a w:Dropped ; w:home ?home } }
      LATERAL { ?note kos:kind ?kind . ?citation w:spelt ?printed ; w:means ?target }
      FILTER (?kind NOT IN (kos:SeeAlso, kos:Including, kos:History, kos:Discontinuation))
      FILTER NOT EXISTS { { ?copy w:copies|w:rewords ?note } UNION { ?note kos:partOf ?whole } }
      FILTER NOT EXISTS { ?part kos:partOf ?note LATERAL { ?part kos:target|kos:citedNumber ?printed } }
      FILTER EXISTS { ?target w:becomes|w:listed ?class }
      FILTER NOT EXISTS { ?target w:becomes ?number LATERAL { ?home w:abridged ?number } }
    }
    GROUP BY ?note ?dropped ?home
  }
  LATERAL { ?note rdf:value ?text }
  FILTER NOT EXISTS { ?home kos:note ?own LATERAL { ?own rdf:value ?text } }
  BIND (BNODE() AS ?flag)
} ;

# So is a reference in which no topic and no target could be found.
INSERT { ?flag w:flags ?home ; w:flagKind "lost-note" ; w:flagText ?text ; w:flagClass ?dropped ;
         w:rule "review-lost-notes" }
WHERE {
  VALUES ?kind { kos:ClassElsewhere kos:See kos:Relocation }
  ?note kos:kind ?kind
  FILTER NOT EXISTS { ?note kos:target|kos:topic|kos:citedNumber ?content }
  LATERAL { ?dropped kos:note ?note . ?note rdf:value ?text LATERAL { ?dropped a w:Dropped ; w:home ?home } }
  BIND (BNODE() AS ?flag)
}
