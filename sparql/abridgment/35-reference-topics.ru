# Rewords a moved reference so that it does not seem to be about the class that receives it. A
# reference with no topic, or only "comprehensive works", gets the dropped class's caption as its
# topic.
INSERT { ?copy w:speaksOf ?topic }
WHERE {
  {
    SELECT ?copy ?note (MIN(CONCAT(?rank, STR(?topic))) AS ?best)
    WHERE {
      {
        SELECT ?copy ?dropped ?note ?text
        WHERE {
          ?copy w:from ?dropped LATERAL { ?copy w:copies ?note . ?note kos:target ?target ; rdf:value ?text }
          FILTER NOT EXISTS {
            ?note kos:topic ?own LATERAL { ?own rdf:value ?words }
            FILTER (COALESCE(STR(fn:completeTopic(?words, "")), "") = "")
          }
        }
      }
      # A caption such as "General" says nothing, but that of the class above does.
      LATERAL {
        { ?dropped skos:prefLabel ?caption BIND ("0" AS ?step) }
        UNION { ?dropped w:parent ?parent . ?parent skos:prefLabel ?caption BIND ("1" AS ?step) }
      }
      BIND (fn:subject(?caption) AS ?subject) FILTER BOUND(?subject)
      BIND (IF(EXISTS { ?dropped kos:table "2" }, ?subject, fn:asTopic(?subject)) AS ?topic)
      BIND (CONCAT(IF(fn:language(?caption) = fn:language(?text), "0", "1"), ?step) AS ?rank)
    }
    GROUP BY ?copy ?note
  }
  LATERAL { ?note rdf:value ?text }
  BIND (fn:inLanguage(SUBSTR(?best, 3), LANG(?text)) AS ?caption)
  OPTIONAL { ?note kos:topic ?own . ?own rdf:value ?words }
  BIND (COALESCE(fn:completeTopic(?words, ?caption), ?caption) AS ?topic)
} ;

# "Use of this number for puddles discontinued" has its topic, but means another number.
INSERT { ?copy w:speaksOf ?words }
WHERE {
  ?copy w:rule "discontinuations"
  LATERAL { ?copy w:copies ?note . ?note kos:target ?target ; kos:topic ?topic . ?topic rdf:value ?words }
  FILTER NOT EXISTS { ?copy w:speaksOf ?known }
  FILTER NOT EXISTS { ?note kos:topic ?other FILTER (?other != ?topic) }
} ;

DELETE { ?copy w:copies ?note }
INSERT {
  ?copy w:copies ?worded ; w:rewords ?note .
  ?worded kos:kind ?kind ; kos:order ?order ; kos:target ?target ; rdf:value ?text ; kos:topic ?topic .
  ?topic kos:order "0001" ; rdf:value ?words
}
WHERE {
  ?copy w:speaksOf ?words
  LATERAL { ?copy w:copies ?note . ?note kos:kind ?kind ; kos:order ?order ; kos:target ?target }
  BIND (fn:reference(?kind, ?words, ?target) AS ?text)
  BIND (IRI(CONCAT(STR(?copy), "-worded")) AS ?worded)
  BIND (IRI(CONCAT(STR(?copy), "-topic")) AS ?topic)
}
