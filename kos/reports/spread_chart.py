"""A collection's spread as a bar chart in SVG. A page's style sheet may recolour it by class."""

import re
from collections.abc import Callable, Sequence
from html import escape

from kos.reports.spread import Share

_WIDTH, _LEFT, _RIGHT, _TOP, _ROW, _BAR = 860, 300, 70, 40, 24, 16
_LONGEST_LABEL = 40
_KEYS = {"here": ("#8a2d1f", "In no narrower class"), "below": ("#8f887a", "In narrower classes")}
_NOT_IN_XML = re.compile("[\x00-\x1f\ufffe\uffff]")


def draw_chart(shares: Sequence[Share], title: str, translate: Callable[[str], str] = str) -> str:
    """A bar for each class. The description gives the figures to those who cannot see them."""
    height = _TOP + _ROW * len(shares) + 8
    scale = (_WIDTH - _LEFT - _RIGHT) / max([1, *(share.documents for share in shares)])
    figures = "; ".join(f"{share.heading}: {share.documents}" for share in shares)
    parts = [
        f"<title>{_escaped(title)}</title><desc>{_escaped(figures)}</desc>",
        f'<rect class="ground" width="{_WIDTH}" height="{height}" fill="#fff"/>',
    ]
    for nth, (kind, (_, meaning)) in enumerate(_KEYS.items()):
        left = _LEFT + 220.0 * nth
        parts += (_bar(kind, left, _BAR, 6), _text(left + _BAR + 6, 6, translate(meaning)))
    for row, (heading, documents, here) in enumerate(shares):
        top, label = _TOP + _ROW * row, str(heading)
        if len(label) > _LONGEST_LABEL:
            label = label[: _LONGEST_LABEL - 1].rstrip() + "…"
        left = float(_LEFT)
        for kind, count in zip(_KEYS, (here, documents - here), strict=True):
            if count:
                width = max(count * scale, 1)
                parts.append(_bar(kind, left, width, top))
                left += width
        parts += (_text(4, top, label), _text(left + 6, top, f"{documents:,}"))
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" class="spread-chart" role="img" '
        f'viewBox="0 0 {_WIDTH} {height}" font-family="sans-serif" font-size="13">'
        f"{''.join(parts)}</svg>\n"
    )


def _escaped(text: str) -> str:
    return escape(_NOT_IN_XML.sub(" ", text))


def _bar(kind: str, left: float, width: float, top: int) -> str:
    place = f'x="{left:.1f}" y="{top}" width="{width:.1f}" height="{_BAR}"'
    return f'<rect class="{kind}" {place} fill="{_KEYS[kind][0]}"/>'


def _text(x: float, top: int, text: str) -> str:
    return f'<text x="{x:.1f}" y="{top + 13}">{_escaped(text)}</text>'
