# Chooses the language of each text in a mixed translation. A class of the frame has its caption,
# notes and index terms in the target language where they exist, and otherwise in the source
# language. Classes outside the frame stay in the source language.

# A translation that is a scheme of its own joins the full edition. For the classes that it has,
# it takes the place of any text there in that language.
DELETE { ?class ?property ?value }
WHERE {
  ?class w:translatedAs ?same ; w:wants ?wanted LATERAL { ?class ?property ?value }
  OPTIONAL { ?value rdf:value ?text }
  FILTER (?property != kos:mappedHeading && LANGMATCHES(LANG(COALESCE(?text, ?value)), ?wanted))
} ;

INSERT { ?class ?property ?text }
WHERE {
  ?class w:translatedAs ?same ; w:wants ?wanted
  LATERAL { GRAPH w:translation { ?same ?property ?text } }
  FILTER LANGMATCHES(LANG(?text), ?wanted)
} ;

# The two editions may share URIs, so the notes get new ones.
INSERT { ?class kos:note ?copy . ?copy w:translates ?note ; ?property ?own }
WHERE {
  ?class w:translatedAs ?same ; w:wants ?wanted
  LATERAL { GRAPH w:translation { ?same kos:note ?note LATERAL { ?note rdf:value ?text ; ?property ?value } } }
  FILTER LANGMATCHES(LANG(?text), ?wanted)
  BIND (fn:part(w:translation, "note", ?note) AS ?copy)
  BIND (IF(?property = kos:topic, fn:part(w:translation, "topic", ?value),
        IF(?property = kos:partOf, fn:part(w:translation, "note", ?value), ?value)) AS ?own)
} ;

INSERT { ?topicCopy ?property ?value }
WHERE {
  ?copy w:translates ?note
  LATERAL { GRAPH w:translation { ?note kos:topic ?topic LATERAL { ?topic ?property ?value } } }
  BIND (fn:part(w:translation, "topic", ?topic) AS ?topicCopy)
} ;

INSERT { ?class w:speaks ?language ; w:fallsBackTo ?source }
WHERE {
  w:run w:sourceLanguage ?source LATERAL { ?class w:slug ?slug }
  OPTIONAL { ?class w:wants ?wanted }
  BIND (COALESCE(?wanted, ?source) AS ?language)
} ;

# What plain SKOS only repeats is written again when the view is saved.
DELETE { ?class ?property ?text }
WHERE {
  ?class w:speaks ?language
  LATERAL { { ?class kos:note ?note LATERAL { ?note rdf:value ?text } } UNION { ?class kos:indexTerm ?text } }
  LATERAL { ?class ?property ?text }
  FILTER (?property NOT IN (kos:indexTerm, skos:prefLabel))
} ;

# Each text is ranked: the language spoken, the source's, none stated, any other. A reference
# competes only with those that have its target, so that a partial translation loses none.
INSERT { ?text w:of ?class ; w:by ?property ; w:is ?value ; w:rank ?rank ; w:among ?group . ?group ?has true }
WHERE {
  ?class w:speaks ?language ; w:fallsBackTo ?source
  LATERAL { ?class ?property ?value }
  FILTER ((isLiteral(?value) || ?property = kos:note) && !STRSTARTS(STR(?property), STR(w:)))
  FILTER NOT EXISTS { ?value kos:partOf ?whole }
  OPTIONAL { ?value rdf:value ?words ; kos:kind ?kind OPTIONAL { ?value kos:target ?target } }
  BIND (LANG(COALESCE(?words, ?value)) AS ?tag)
  FILTER (?tag != "" || ?property IN (kos:note, kos:indexTerm)
          || (STRSTARTS(STR(?property), STR(skos:)) && ?property != skos:notation))
  BIND (IF(?tag = ?language || LANGMATCHES(?tag, ?language), 0,
        IF(?tag = ?source || LANGMATCHES(?tag, ?source), 1, IF(?tag = "", 2, 3))) AS ?rank)
  BIND (IRI(CONCAT("urn:kos:texts:", MD5(CONCAT(STR(?class), " ", STR(COALESCE(?kind, ?property)), " ",
    COALESCE(fn:normal(?target), ""))))) AS ?group)
  BIND (IRI(CONCAT(STR(w:has), STR(?rank))) AS ?has)
  BIND (BNODE() AS ?text)
} ;

# Only the best rank stays. Other languages go in any case, but for a class's only caption.
DELETE { ?class ?property ?value }
WHERE {
  ?text w:rank ?rank FILTER (?rank > 0)
  LATERAL { ?text w:of ?class ; w:by ?property ; w:is ?value ; w:among ?group }
  FILTER ((?rank = 3 && ?property != skos:prefLabel) || EXISTS { ?group w:has0 true }
          || (?rank > 1 && EXISTS { ?group w:has1 true }) || (?rank > 2 && EXISTS { ?group w:has2 true }))
} ;

# A part of a note stays or goes with that note.
DELETE { ?class kos:note ?part }
WHERE {
  w:run w:sourceLanguage ?source LATERAL { ?part kos:partOf ?whole } LATERAL { ?class kos:note ?part }
  FILTER NOT EXISTS { ?class kos:note ?whole }
}
