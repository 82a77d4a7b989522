"""Give the compound and built classmarks in any list their captions."""

from flask import Blueprint, g, request
from markupsafe import Markup

from kos.classmarks.reader import ClassmarkReader, choose_reader
from kos.reports.captions import ClassmarkCaptions
from kos.schemes.heading import Heading
from kos.schemes.scheme import KIND, Scheme

from ..context import current_state, open_scheme
from ..languages import label_language

blueprint = Blueprint("captions", __name__)

_CAPTION = Markup('<span class="built-caption" dir="auto">%s</span>')


def _find_page_scheme() -> Scheme | None:
    """Return the scheme that the request is about, if there is one."""
    id = request.args.get("scheme") or (request.view_args or {}).get("id", "")
    return open_scheme(id) if current_state().find(KIND, id) else None


def open_captions() -> ClassmarkCaptions:
    """Return the request's captions, which come from the page's own scheme if it has one."""
    if "captions" not in g:
        g.captions = ClassmarkCaptions(current_state(), label_language(), _find_page_scheme())
    captions: ClassmarkCaptions = g.captions
    return captions


@blueprint.app_template_global()
def classmark_caption(reader: ClassmarkReader | str | None, normal: str) -> str:
    """Return the caption of a compound or built classmark as HTML, or "" for any other.

    In place of its reader, the ID of a scheme or the name of a notation system will do.
    """
    if isinstance(reader, str):
        reader = choose_reader(current_state(), reader)
    caption = open_captions().find(reader, normal) if reader else ""
    return _CAPTION % caption if caption else ""


@blueprint.app_template_global()
def built_class_caption(heading: Heading) -> str:
    """Return a caption for a built class of the page's scheme, whose record gives it none."""
    scheme = _find_page_scheme()
    is_own = scheme and scheme.by_uri(heading.uri)
    return classmark_caption(scheme.id, heading.notation) if scheme and is_own else ""
