"""Send rows to the client as a CSV file."""

import codecs
from collections.abc import Iterable, Iterator, Sequence
from io import BytesIO

from flask import Response

from kos.formats.tables.headers import write_rows
from kos.store.draft import batches
from kos.store.uris import slug

from .context import current_state

_ROWS_PER_CHUNK = 1000


def csv_response(rows: Iterable[Sequence[object]], name: str) -> Response:
    """Stream rows as CSV that is safe to open in a spreadsheet, in a file called `name`.csv."""
    state = current_state()

    def chunks(pinned: object) -> Iterator[bytes]:
        """Yield the file in pieces. Referring to the state keeps its snapshot from being pruned."""
        for number, batch in enumerate(batches(rows, _ROWS_PER_CHUNK)):
            write_rows(batch, out := BytesIO())
            yield out.getvalue()[len(codecs.BOM_UTF8) if number else 0 :]

    response = Response(chunks(state), mimetype="text/csv")
    response.headers.set("Content-Disposition", "attachment", filename=f"{slug(name)}.csv")
    return response
