# A class keeps its own mapped headings, and gains none.
# Needs: classes
INSERT { GRAPH w:result { ?new ?relation ?other } }
WHERE {
  VALUES ?relation { skos:exactMatch skos:closeMatch skos:broadMatch skos:narrowMatch skos:relatedMatch }
  ?class ?relation ?other ; w:new ?new FILTER (!isBlank(?other))
} ;

INSERT { GRAPH w:result { ?new kos:mappedHeading ?copy . ?copy ?property ?value } }
WHERE {
  ?class kos:mappedHeading ?heading ; w:new ?new . ?heading ?property ?value
  BIND (fn:part(?new, "heading", ?heading) AS ?copy)
}
