"""Runs the abridgment rules, and supplies the functions that they call.

The rules themselves are SPARQL updates in `sparql/abridgment/`. To add one, put a file there: its
leading digits say when it runs. `docs/rules.md` lists the terms that it can use.
"""
