# Merges Dewey's Tables 3A to 3C if the frame has a single Table 3. Each class of Table 3 is taken
# from the previous abridged edition, or else from 3A, 3B or 3C, in that order.
# Also for: converting numbers
INSERT { w:run w:mergesTable3 true }
WHERE {
  FILTER EXISTS { w:run w:lacks ?number FILTER STRSTARTS(?number, "T3--") }
  FILTER EXISTS { VALUES ?table { "3A" "3B" "3C" } ?class kos:table ?table }
  FILTER NOT EXISTS { ?class kos:table "3" }
} ;

INSERT {
  ?class a w:Retained, w:InTable3 ; w:renumbered ?number ; w:parent ?parent ; ?property ?value .
  ?value ?partProperty ?partValue .
  ?partValue ?topicProperty ?topicValue
}
WHERE {
  w:run w:mergesTable3 true .
  GRAPH w:previous {
    ?class kos:table "3" ; skos:notation ?notation ; ?property ?value
    OPTIONAL { ?class skos:broader ?parent }
    OPTIONAL {
      ?class kos:note|kos:mappedHeading ?value . ?value ?partProperty ?partValue
      OPTIONAL { ?value kos:topic ?partValue . ?partValue ?topicProperty ?topicValue }
    }
  }
  BIND (fn:normal(?notation) AS ?number)
} ;

INSERT { ?class a w:Retained, w:InTable3 ; w:renumbered ?number }
WHERE {
  {
    SELECT ?number (MIN(?fullNumber) AS ?first)
    WHERE {
      w:run w:mergesTable3 true .
      VALUES ?table { "3A" "3B" "3C" }
      ?candidate kos:table ?table ; w:number ?fullNumber
      BIND (CONCAT("T3--", STRAFTER(?fullNumber, "--")) AS ?number)
      FILTER EXISTS { w:run w:lacks ?number }
      FILTER NOT EXISTS { ?earlier w:renumbered ?number }
    }
    GROUP BY ?number
  }
  ?class w:number ?first
} ;

# The same number in the other parts of the table is merged into that class.
DELETE { ?twin w:parent ?parent }
INSERT { ?twin a w:NoLevel ; w:parent ?class }
WHERE {
  ?class w:renumbered ?number .
  VALUES ?table { "T3A--" "T3B--" "T3C--" }
  BIND (CONCAT(?table, STRAFTER(?number, "--")) AS ?twinNumber)
  ?twin w:number ?twinNumber
  FILTER NOT EXISTS { ?twin a w:Retained }
  OPTIONAL { ?twin w:parent ?parent }
} ;

DELETE { w:run w:lacks ?number } WHERE { ?class w:renumbered ?number }
