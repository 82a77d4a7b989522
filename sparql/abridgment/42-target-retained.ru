# Leaves a reference's number unchanged if the view retains that class.
# Also for: converting numbers
INSERT { ?target w:becomes ?number } WHERE { ?target w:asks ?number . ?class w:abridged ?number } ;

# A mixed view abridges nothing, so there a built number stays too.
INSERT { ?target w:becomes ?number }
WHERE {
  w:run w:sourceLanguage ?source LATERAL { ?target w:asks ?number }
  FILTER NOT EXISTS { ?class w:number ?number LATERAL { ?class a w:Dropped } }
} ;

# So it does in a local edition, unless it lies in a class that was dropped after all.
INSERT { ?target w:becomes ?number }
WHERE {
  w:run w:allClasses true LATERAL { ?target w:asks ?number }
  FILTER NOT EXISTS { ?target (w:firstEnd|w:lastEnd)?/w:listed ?class LATERAL { ?class a w:Dropped } }
}
