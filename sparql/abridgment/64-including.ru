# Adds the topics that the previous rules proposed to the including note in their language, after
# the class's own topics and without repeats.
# Needs: classes
INSERT { ?offer w:says ?gist }
WHERE {
  ?offer w:offeredTo ?class ; w:text ?text
  BIND (MD5(CONCAT(STR(?class), " ", LANG(?text), " ", LCASE(STR(?text)))) AS ?gist)
} ;

DELETE { ?offer w:offeredTo ?class }
WHERE {
  {
    SELECT ?gist (MIN(CONCAT(?order, " ", STR(?offer))) AS ?first)
    WHERE { ?offer w:offeredTo ?class ; w:says ?gist ; w:order ?order }
    GROUP BY ?gist HAVING (COUNT(*) > 1)
  }
  ?offer w:says ?gist ; w:offeredTo ?class FILTER (!STRENDS(?first, CONCAT(" ", STR(?offer))))
} ;

DELETE { ?offer w:offeredTo ?class }
WHERE {
  ?class a w:Retained ; kos:note ?note . ?note kos:kind ?kind ; kos:topic ?topic . ?topic rdf:value ?text
  FILTER (?kind IN (kos:Including, kos:ClassHere))
  BIND (MD5(CONCAT(STR(?class), " ", fn:language(?text), " ", LCASE(STR(?text)))) AS ?gist)
  LATERAL { ?offer w:says ?gist }
} ;

# One note takes them: the class's last including note in that language if that is a plain list of
# topics, or else a new one.
INSERT { ?offer w:joins ?note . GRAPH w:result { ?new kos:note ?note } }
WHERE {
  {
    SELECT ?offer ?new ?lang (MAX(CONCAT(?order, " ", STR(?copy))) AS ?last)
    WHERE {
      ?offer w:offeredTo ?class ; w:text ?text . ?class w:new ?new
      BIND (LANG(?text) AS ?lang)
      OPTIONAL {
        ?copy w:at ?class ; w:copies ?own ; w:order ?order . ?own kos:kind kos:Including ; rdf:value ?ownText
        FILTER (fn:language(?ownText) = ?lang && !REGEX(?ownText, "\\n|[^.]{4}[.。]$"))
        FILTER (EXISTS { ?own kos:topic ?ownTopic } && NOT EXISTS { ?own kos:partOf ?whole })
      }
    }
    GROUP BY ?offer ?new ?lang
  }
  BIND (IRI(COALESCE(REPLACE(?last, "^.* ", ""), CONCAT(STR(?new), "#including-", ?lang))) AS ?note)
} ;

INSERT {
  GRAPH w:result {
    ?note kos:topic ?offer .
    ?offer kos:order ?order ; rdf:value ?text ; kos:fromClass ?child ; kos:rule ?rule
  }
}
WHERE { ?offer w:joins ?note ; w:order ?order ; w:text ?text ; w:from ?child ; w:rule ?rule } ;

DELETE { GRAPH w:result { ?note rdf:value ?own } }
INSERT { GRAPH w:result { ?note kos:kind kos:Including ; kos:order ?order ; rdf:value ?text } }
WHERE {
  {
    SELECT ?note ?lang (fn:inOrder(GROUP_CONCAT(?item; SEPARATOR=""), "; ") AS ?topics)
    WHERE {
      ?offer w:joins ?note ; w:order ?place ; w:text ?topic
      BIND (LANG(?topic) AS ?lang) BIND (fn:item(?place, ?topic) AS ?item)
    }
    GROUP BY ?note ?lang
  }
  OPTIONAL { GRAPH w:result { ?note rdf:value ?own ; kos:order ?ownOrder } }
  BIND (COALESCE(CONCAT(REPLACE(STR(?own), "[;,]$", ""), ";"), fn:including(?lang)) AS ?start)
  BIND (fn:inLanguage(fn:join(?start, ?topics), ?lang) AS ?text)
  BIND (COALESCE(?ownOrder, "1") AS ?order)
}
