# Proposes the caption of each dropped class one level down as a topic for the including note,
# unless it names no subject or the retained class's caption already says it.
# Needs: giving-classes, including
# Choice: Leave out their captions
INSERT { ?offer w:offeredTo ?class ; w:from ?child ; w:text ?topic ; w:order ?order ; w:rule "child-captions" }
WHERE {
  ?child w:givesTo ?class ; skos:prefLabel ?caption ; kos:sortKey ?key . ?class w:new ?new
  FILTER NOT EXISTS { ?child a w:NoLevel }
  # Some publishers begin each caption with its number, or with the caption above and "--".
  OPTIONAL { ?child w:number ?number FILTER STRSTARTS(?caption, CONCAT(?number, " ")) }
  OPTIONAL { ?class skos:prefLabel ?path FILTER STRSTARTS(STR(?caption), CONCAT(STR(?path), "--")) }
  BIND (SUBSTR(?caption, COALESCE(STRLEN(?number) + 2, STRLEN(?path) + 3, 1)) AS ?words)
  BIND (fn:subject(?words) AS ?subject) FILTER BOUND(?subject)
  FILTER NOT EXISTS {
    ?class skos:prefLabel ?above FILTER (LANG(?above) = LANG(?caption) && fn:hasPhrase(?above, ?subject))
  }
  # The captions of Table 2 are names.
  BIND (IF(EXISTS { ?child kos:table "2" }, ?subject, fn:asTopic(?subject)) AS ?topic)
  BIND (fn:part(?new, "topic", ?child, ?caption) AS ?offer)
  BIND (CONCAT("1", ?key, " 0") AS ?order)
}
