# The class-here topics of each dropped class one level down follow its caption. Its including
# topics do not come up.
INSERT { ?offer w:offeredTo ?class ; w:from ?child ; w:text ?text ; w:order ?order ; w:rule "child-topics" }
WHERE {
  ?note kos:kind kos:ClassHere . ?child kos:note ?note ; w:givesTo ?class ; kos:sortKey ?key .
  ?note kos:order ?notePlace ; kos:topic ?topic . ?topic kos:order ?place ; rdf:value ?text .
  ?class w:new ?new
  BIND (fn:part(?new, "topic", ?topic) AS ?offer)
  BIND (CONCAT("1", ?key, " 1", ?notePlace, ?place) AS ?order)
}
