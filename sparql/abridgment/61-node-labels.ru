# Adds examples to the topic of a node label, which is a caption that only groups other classes. A
# node label is recognised by having no index term while two or more of its children have one. The
# examples are their captions, without standard subdivisions and unused numbers.
# Needs: levels
# Choice: Leave out the examples after a caption that only groups other classes
INSERT { ?node a w:NodeLabel }
WHERE {
  SELECT ?node
  WHERE {
    { ?node w:givesTo ?class FILTER NOT EXISTS { ?node kos:indexTerm|skos:altLabel ?own } }
    ?child w:under ?node FILTER EXISTS { ?child kos:indexTerm|skos:altLabel ?term }
  }
  GROUP BY ?node HAVING (COUNT(DISTINCT ?child) >= 2)
} ;

DELETE { ?offer w:text ?topic ; w:rule "child-captions" }
INSERT { ?offer w:text ?labelled ; w:rule "node-labels" }
WHERE {
  {
    SELECT ?offer ?topic (GROUP_CONCAT(?item; SEPARATOR="") AS ?examples)
    WHERE {
      ?node a w:NodeLabel . ?offer w:from ?node ; w:rule "child-captions" ; w:text ?topic .
      ?child w:under ?node ; skos:prefLabel ?caption ; kos:sortKey ?key
      FILTER (LANG(?caption) = LANG(?topic) && NOT EXISTS { ?child a w:StandardSubdivision })
      FILTER NOT EXISTS { ?child a w:Unused }
      BIND (fn:subject(?caption) AS ?subject) FILTER BOUND(?subject)
      BIND (fn:item(?key, IF(EXISTS { ?child kos:table "2" }, ?subject, fn:asTopic(?subject))) AS ?item)
    }
    GROUP BY ?offer ?topic
  }
  BIND (fn:examples(?topic, ?examples) AS ?labelled)
}
