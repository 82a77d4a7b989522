# Proposes the class-here topics of each dropped class one level down for the including note, after
# its caption. Its own including topics are not carried over.
# Needs: giving-classes, including
# Choice: Leave out their class-here topics
INSERT { ?offer w:offeredTo ?class ; w:from ?child ; w:text ?text ; w:order ?order ; w:rule "child-topics" }
WHERE {
  ?note kos:kind kos:ClassHere . ?child kos:note ?note ; w:givesTo ?class ; kos:sortKey ?key .
  ?note kos:order ?notePlace ; kos:topic ?topic . ?topic kos:order ?place ; rdf:value ?words .
  ?class w:new ?new
  # A topic that names a class would go on naming it in the view.
  FILTER NOT EXISTS { ?note kos:citedNumber ?number FILTER CONTAINS(STR(?words), ?number) }
  BIND (fn:inLanguage(?words, fn:language(?words)) AS ?text)
  BIND (fn:part(?new, "topic", ?topic) AS ?offer)
  BIND (CONCAT("1", ?key, " 1", ?notePlace, ?place) AS ?order)
}
