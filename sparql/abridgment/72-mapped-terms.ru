# Gives each retained class its own mapped subject headings. Those of dropped classes are not
# carried over.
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
