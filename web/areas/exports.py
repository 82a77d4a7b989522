"""Offer a scheme for download, in each format that `kos scheme export` writes."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from flask import Blueprint, Response, render_template, request
from werkzeug.wsgi import wrap_file

from kos.schemes.exports import FORMATS, find_format
from kos.schemes.scheme import Scheme
from kos.schemes.versions import DRAFT

from .. import slots
from ..context import open_scheme, report_workers

blueprint = Blueprint("exports", __name__)

_EXTENSIONS = ", ".join(output.extension for output in FORMATS.values())


@slots.SCHEME_PANELS.add(order=90)
def _panel(scheme: Scheme) -> str:
    return render_template("exports/panel.html", scheme=scheme, formats=FORMATS.values())


@blueprint.get(f"/dump/scheme/<id>.<any({_EXTENSIONS}):extension>")
def download(id: str, extension: str) -> Response:
    """Send a scheme in the format that the extension names."""
    scheme, output = open_scheme(id), find_format(extension)
    version = f"{scheme.dataset.version}-{extension}-{scheme.lang or ''}"
    response = Response(iter(()), mimetype=output.media_type)
    name = f"{id}-{DRAFT}" if scheme.dataset.is_draft else id
    response.headers.set("Content-Disposition", "attachment", filename=f"{name}.{extension}")
    response.set_etag(version, weak=True)
    if request.method == "GET" and not request.if_none_match.contains_weak(version):
        # Through a file, so that a slow reader holds no snapshot and a failure cuts nothing short.
        file = TemporaryFile()  # noqa: SIM115  The response closes it.
        with TemporaryDirectory(prefix="kos-") as scratch:
            path = Path(scratch, "export")
            response.content_length = report_workers().export(scheme, extension, path)
            # Windows could not remove the folder while the response has that file open.
            with path.open("rb") as written:
                shutil.copyfileobj(written, file)
        file.seek(0)
        response.response = wrap_file(request.environ, file)
    return response
