# Leaves a reference's number unchanged if the view retains that class.
# Also for: converting numbers
INSERT { ?target w:becomes ?number } WHERE { ?target w:asks ?number . ?class w:abridged ?number } ;

# A mixed view abridges nothing, so there a built number stays too.
INSERT { ?target w:becomes ?number }
WHERE {
  w:run w:sourceLanguage ?source LATERAL { ?target w:asks ?number }
  FILTER NOT EXISTS { ?class w:number ?number LATERAL { ?class a w:Dropped } }
}
