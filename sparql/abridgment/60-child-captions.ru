# The caption of each dropped class one level down is offered as a topic for the including
# note, unless that class is a standard subdivision or the caption above already says it.
INSERT { ?child w:givesTo ?class }
WHERE {
  ?class a w:Retained . ?child w:under ?class ; a w:Dropped
  FILTER NOT EXISTS { ?child a w:StandardSubdivision }
  FILTER NOT EXISTS { ?child owl:deprecated true }
  # An entry of an add table, such as 616.1-616.9:06, is no subject under its number.
  FILTER NOT EXISTS {
    ?child w:number ?number FILTER (CONTAINS(?number, ":") && fn:digits(?number) != "")
  }
} ;

INSERT { ?offer w:offeredTo ?class ; w:from ?child ; w:text ?topic ; w:order ?order ; w:rule "child-captions" }
WHERE {
  ?child w:givesTo ?class ; skos:prefLabel ?caption ; kos:sortKey ?key . ?class w:new ?new
  FILTER NOT EXISTS {
    ?class skos:prefLabel ?above FILTER (LANG(?above) = LANG(?caption) && fn:hasPhrase(?above, ?caption))
  }
  # The captions of Table 2 are names.
  BIND (IF(EXISTS { ?child kos:table "2" }, ?caption, fn:asTopic(?caption)) AS ?topic)
  BIND (fn:part(?new, "topic", ?child, ?caption) AS ?offer)
  BIND (CONCAT("1", ?key, " 0") AS ?order)
}
