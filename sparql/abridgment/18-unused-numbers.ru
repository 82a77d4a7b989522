# Finds the dropped classes that stand for no subject: those that are deprecated or optional, and
# those with a note that calls them unused.
# Also for: converting numbers
INSERT { ?class a w:Unused } WHERE { { ?class owl:deprecated true } UNION { ?class kos:optional true } } ;

INSERT { ?class a w:Unused }
WHERE {
  { ?note kos:kind kos:Option LATERAL { ?class kos:note ?note . ?note rdf:value ?text } }
  UNION { ?class skos:note ?text }
  FILTER (STRLEN(?text) < 60 && fn:isPhrase("unused", ?text))
}
