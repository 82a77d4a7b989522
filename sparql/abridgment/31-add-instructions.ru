# Uses the add instructions of the previous abridged edition, which were worded for an abridgment.
# If that edition has any for a class, they replace those of the full edition.
# Needs: classes, notes
# Choice: Keep the full edition's add instructions, not those of the previous abridged edition
DELETE { ?fromFull w:copies ?fullNote ; w:at ?class }
INSERT {
  ?copy w:copies ?note ; w:at ?class ; w:from ?earlier ; w:rule "add-instructions" .
  ?note ?property ?value .
  ?value ?topicProperty ?topicValue
}
WHERE {
  GRAPH w:previous {
    ?note kos:kind kos:AddInstruction ; ?property ?value .
    ?earlier kos:note ?note ; skos:notation ?notation
    OPTIONAL { ?note kos:topic ?value . ?value ?topicProperty ?topicValue }
  }
  BIND (fn:normal(?notation) AS ?number)
  ?class w:abridged ?number ; w:new ?new
  FILTER (?class != ?earlier)
  BIND (fn:part(?new, "add", ?note) AS ?copy)
  OPTIONAL { ?fromFull w:at ?class ; w:copies ?fullNote . ?fullNote kos:kind kos:AddInstruction }
}
