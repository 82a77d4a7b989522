"""Views of a scheme: their recipes, the rules that derive them, and editors' amendments.

A view is an abridged or partly translated edition, derived from a full scheme. Its recipe says how,
and its frame is the set of classes that it retains. `workbench` is the way in for changes, `derive`
runs the rules, and `view` reads the result.
"""
