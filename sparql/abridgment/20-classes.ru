# Copies each retained class into the view, under a URI of its own. It keeps its number, captions
# and other simple properties, and its broader class is the nearest retained class above it.
# Needs: homes
# Also for: converting numbers
INSERT {
  ?class w:new ?new ; w:abridged ?number .
  GRAPH w:result { ?new a skos:Concept ; kos:abridges ?class }
}
WHERE {
  ?class a w:Retained .
  OPTIONAL { ?class w:slug ?slug }
  OPTIONAL { ?class w:number ?fullNumber }
  OPTIONAL { ?class w:renumbered ?newNumber }
  BIND (COALESCE(?newNumber, ?fullNumber) AS ?number)
  BIND (fn:inView(COALESCE(?newNumber, ?slug)) AS ?new)
} ;

INSERT { GRAPH w:result { ?new ?property ?value } }
WHERE {
  ?class w:new ?new LATERAL { ?class ?property ?value }
  FILTER (!isBlank(?value) && !STRSTARTS(STR(?property), STR(w:)) && !STRSTARTS(STR(?value), STR(w:)))
  # Other rules look after the ontology's properties and the links between classes.
  FILTER (!STRSTARTS(STR(?property), STR(kos:)) && !STRSTARTS(STR(?property), STR(skosxl:)))
  FILTER (?property NOT IN (
    skos:broader, skos:narrower, skos:broaderTransitive, skos:narrowerTransitive, skos:related,
    skos:inScheme, skos:topConceptOf, skos:altLabel, dct:isReplacedBy, owl:sameAs,
    skos:exactMatch, skos:closeMatch, skos:broadMatch, skos:narrowMatch, skos:relatedMatch
  ))
  FILTER (isLiteral(?value) || !STRSTARTS(STR(?property), STR(skos:)))
  FILTER (!isLiteral(?value) || NOT EXISTS { ?class kos:note ?note LATERAL { ?note rdf:value ?value } })
} ;

DELETE { GRAPH w:result { ?new skos:notation ?old } }
INSERT { GRAPH w:result { ?new skos:notation ?number } }
WHERE { ?class w:renumbered ?number ; w:new ?new ; skos:notation ?old } ;

INSERT { GRAPH w:result { ?new skos:broader ?above } }
WHERE {
  ?class w:new ?new ; w:parent ?parent . ?parent w:home ?home . ?home w:new ?above
  FILTER (?above != ?new)
} ;

INSERT { GRAPH w:result { ?new kos:absorbs ?dropped } }
WHERE { ?home w:new ?new . ?dropped w:home ?home FILTER (?dropped != ?home) } ;

INSERT { GRAPH w:result { ?new ?link ?other } }
WHERE {
  VALUES ?link { skos:related dct:isReplacedBy }
  ?class ?link ?target ; w:new ?new . ?target w:home ?home . ?home w:new ?other
  FILTER (?other != ?new)
} ;

INSERT { GRAPH w:result { ?new kos:wantedLanguage ?wanted } } WHERE { ?class w:wants ?wanted ; w:new ?new } ;

INSERT { GRAPH w:result { ?new kos:optional true } } WHERE { ?class kos:optional true ; w:new ?new } ;

INSERT { GRAPH w:result { ?new kos:preferredNotation ?one } }
WHERE { ?class kos:preferredNotation ?one ; w:new ?new } ;

INSERT { GRAPH w:result { ?new kos:built ?built } } WHERE { ?class kos:built ?built ; w:new ?new } ;

INSERT { GRAPH w:result { ?new kos:buildStep ?copy . ?copy ?property ?value } }
WHERE {
  ?class kos:buildStep ?step ; w:new ?new . ?step ?property ?value
  BIND (fn:part(?new, "step", ?step) AS ?copy)
}
