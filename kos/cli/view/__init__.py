"""`kos view`: the editors' workbench as commands."""

from kos.cli.commands import Group
from kos.cli.view import amend, derive, release, review

group = Group(
    "view",
    """Review, amend and update the views that `kos abridge` derives.

    A view is an abridged or partly translated edition of a scheme. Its recipe says how it is
    derived. Its review list holds what the rules could not settle. An amendment is an editor's
    change to one entry, and is applied again each time the view is derived. A draft is a view that
    only editors see, and a release is a fixed version of it for readers.
    """,
    {
        "Review": [review.list_, review.review, review.entry, review.untranslated],
        "Amend": amend.ACTIONS,
        "Manage amendments": [amend.amendments, amend.withdraw, amend.confirm],
        "Derive": [derive.derive, derive.recipe, derive.apply, derive.rules],
        "Release": [release.release, release.releases, release.changes],
    },
    examples=[
        "kos view review short",
        "kos view entry short 004",
        "kos view add-topic short 004 tablets",
    ],
)
