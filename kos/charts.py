"""The SVG elements that all bar charts share. A page's style sheet may recolour them by class."""

import re
from collections.abc import Iterable
from html import escape

#: The colours of the bars that matter most, and of those shown for comparison.
ACCENT, MUTED = "#8a2d1f", "#8f887a"

_NOT_IN_XML = re.compile("[\x00-\x1f\ufffe\uffff]")


def draw_svg(
    css_class: str,
    width: int,
    height: int,
    elements: Iterable[str],
    *,
    title: str,
    description: str | None = None,
) -> str:
    """Return an SVG document with the elements on a white background.

    The title and description are for readers who cannot see the chart.
    """
    about = f"<title>{_escape(title)}</title>"
    if description is not None:
        about += f"<desc>{_escape(description)}</desc>"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="{css_class}" role="img" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">{about}'
        f'<rect class="ground" width="{width}" height="{height}" fill="#fff"/>'
        f"{''.join(elements)}</svg>\n"
    )


def draw_bar(css_class: str, colour: str, x: float, y: int, width: float, height: int) -> str:
    """Return a filled rectangle whose top left corner is at `x` and `y`."""
    place = f'x="{x}" y="{y}" width="{width:.1f}" height="{height}"'
    return f'<rect class="{css_class}" {place} fill="{colour}"/>'


def draw_text(x: float, y: int, text: str, anchor: str | None = None) -> str:
    """Return a line of text that has its "start", "middle" or "end" at `x`, and its base at `y`."""
    alignment = f' text-anchor="{anchor}"' if anchor else ""
    return f'<text x="{x}" y="{y}"{alignment}>{_escape(text)}</text>'


def _escape(text: str) -> str:
    return escape(_NOT_IN_XML.sub(" ", text))
