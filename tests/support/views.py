"""A small edition with a view, and short ways of amending it."""

from kos.views.amendments.model import Action, Amendment
from kos.views.review import list_review_items

EDITION = """
100 Mind
150 <100 Psychology
    including: moods
    here: behaviour
152 <150 Senses
    here: perception
    elsewhere: fishing lures > 639.2
153 <150 Memory
    index: Memory
    see: locks > 627.13
153.1 <153 Learning
    also: tools > 600
600 Tools
620 <600 Engineering
    manual: Think twice
627 <620 Waterways
627.1 <627 Canals
627.13 <627.1 Locks
630 <600 Farming
639 <630 Hunting
639.2 <639 Fishing
"""
FRAME = "100 150 600 620 627 630"


def amend(bench, action, entry, view="short", seen=None, **fields):
    (made,) = bench.amend(view, [Amendment(Action(action), entry, **fields)], "ann", seen)
    return made


def open_items(bench, view="short"):
    return [(item.kind, item.number, item.target) for item in list_review_items(bench.view(view))]
