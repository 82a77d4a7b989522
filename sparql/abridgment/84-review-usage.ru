# Compares the frame with a catalogue, if the recipe has both. It lists for review each dropped
# class with enough documents, and each retained class of the schedules with too few. Classes that
# an editor has decided on are left out.
# Needs: review-list
INSERT { ?class w:proposal ?kind ; w:counted ?count }
WHERE {
  w:run w:leastDocuments ?least LATERAL { ?class w:slug ?slug }
  OPTIONAL { ?class w:documents ?documents }
  BIND (COALESCE(?documents, 0) AS ?count)
  BIND (EXISTS { ?class a w:Retained } AS ?retained)
  FILTER (?retained != (?count >= ?least))
  FILTER (NOT EXISTS { ?class a w:Decided } && NOT EXISTS { ?class kos:table ?table })
  BIND (IF(?retained, "usage-drop", "usage-keep") AS ?kind)
}
