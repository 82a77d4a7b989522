"""`kos udc`: the commands for numbers of the Universal Decimal Classification."""

from kos.cli.commands import Group
from kos.cli.udc import explain, parse, saved, search

group = Group(
    "udc",
    """Parse, explain, sort, search for and save UDC numbers.

    UDC is the Universal Decimal Classification. Put a number in single quotes, since the shell
    gives its brackets and quotation marks other meanings.
    """,
    {
        "Understand numbers": [parse.parse, explain.explain, parse.sort],
        "Find documents in your catalogues": [search.search, search.similar, search.index],
        "Save numbers with descriptions": [saved.add, saved.list_, saved.remove],
    },
    examples=["kos udc explain '[622+669](485)'", "kos udc search '622 AND (485)'"],
)
