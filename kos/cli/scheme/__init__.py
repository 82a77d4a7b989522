"""`kos scheme`: the commands for classification schemes, and for views as schemes."""

from kos.cli.commands import Group
from kos.cli.scheme import check, export, manage, read, reports

group = Group(
    "scheme",
    """Load, read, check, compare and export classification schemes.

    A scheme is a schedule or thesaurus, which you load under a short ID of your choice. A view,
    which `kos abridge` derives, is a scheme too.
    """,
    {
        "Load and manage": [
            manage.load,
            manage.list_,
            manage.remove,
            manage.private,
            manage.public,
        ],
        "Read": [read.show, read.search, export.export, read.words],
        "Check and compare": [check.check, reports.diff, reports.faults, reports.spread],
        "Go from full to abridged numbers": [reports.concordance, reports.convert],
    },
    examples=["kos scheme load full schedule.mrk", "kos scheme show full 004"],
)
