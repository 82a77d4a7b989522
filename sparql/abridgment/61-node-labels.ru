# A node label has no index term of its own, but two or more of its children have. Its topic
# gives their captions as examples, standard subdivisions aside.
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
    SELECT ?offer ?topic (fn:inOrder(GROUP_CONCAT(?item; SEPARATOR=""), ", ") AS ?examples)
    WHERE {
      ?node a w:NodeLabel . ?offer w:from ?node ; w:rule "child-captions" ; w:text ?topic .
      ?child w:under ?node ; skos:prefLabel ?caption ; kos:sortKey ?key
      FILTER (LANG(?caption) = LANG(?topic) && NOT EXISTS { ?child a w:StandardSubdivision })
      BIND (fn:item(?key, IF(EXISTS { ?child kos:table "2" }, ?caption, fn:asTopic(?caption))) AS ?item)
    }
    GROUP BY ?offer ?topic
  }
  BIND (LANG(?topic) AS ?lang)
  OPTIONAL {
    VALUES (?lang ?forExample) {
      ("de" "z.B.") ("es" "p. ej.,") ("fi" "esim.") ("fr" "p. ex.,") ("it" "ad es.,")
      ("nb" "f.eks.") ("nl" "bijv.") ("no" "f.eks.") ("sv" "t.ex.")
    }
  }
  BIND (fn:inLanguage(CONCAT(STR(?topic), " (", COALESCE(?forExample, "e.g.,"), " ", ?examples, ")"), ?lang) AS ?labelled)
}
