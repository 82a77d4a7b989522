# Finds the dropped classes, one level down, whose topics are added to a retained class's including
# note.
# Needs: levels, unused-numbers
INSERT { ?child w:givesTo ?class }
WHERE {
  ?class a w:Retained . ?child w:under|w:spanUnder ?class ; a w:Dropped
  FILTER NOT EXISTS { ?child a w:StandardSubdivision }
  FILTER NOT EXISTS { ?child a w:Unused }
  # An entry of an add table, such as 616.1-616.9:06, is no subject under its number.
  FILTER NOT EXISTS {
    ?child w:number ?number FILTER (CONTAINS(?number, ":") && fn:digits(?number) != "")
  }
}
