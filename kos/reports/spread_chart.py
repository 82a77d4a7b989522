"""The bar chart, in SVG, of how a collection spreads over classes."""

from collections.abc import Callable, Sequence

from kos import charts
from kos.reports.spread import Share

_WIDTH, _LEFT, _RIGHT, _TOP, _ROW, _BAR = 860, 300, 70, 40, 24, 16
_LONGEST_LABEL = 40
#: The two parts of a bar by their CSS class, each with its colour and its words in the legend.
_KEYS = {
    "here": (charts.ACCENT, "In no narrower class"),
    "below": (charts.MUTED, "In narrower classes"),
}


def draw_chart(shares: Sequence[Share], title: str, translate: Callable[[str], str] = str) -> str:
    """Return a chart with a bar for each class, and the figures in its description."""
    most = max([1, *(share.documents for share in shares)])
    scale = (_WIDTH - _LEFT - _RIGHT) / most
    elements = []
    for position, (kind, (_, meaning)) in enumerate(_KEYS.items()):
        left = _LEFT + 220.0 * position
        elements.append(_draw_bar(kind, left, _BAR, 6))
        elements.append(_draw_text(left + _BAR + 6, 6, translate(meaning)))
    for row, share in enumerate(shares):
        elements += _draw_row(share, _TOP + _ROW * row, scale)
    height = _TOP + _ROW * len(shares) + 8
    figures = "; ".join(f"{share.heading}: {share.documents}" for share in shares)
    return charts.draw_svg(
        "spread-chart", _WIDTH, height, elements, title=title, description=figures
    )


def _draw_row(share: Share, top: int, scale: float) -> list[str]:
    """Return the bar, label and total of one class. `scale` is the width of one document."""
    label = str(share.heading)
    if len(label) > _LONGEST_LABEL:
        label = label[: _LONGEST_LABEL - 1].rstrip() + "…"
    elements = []
    left = float(_LEFT)
    for kind, count in (("here", share.here), ("below", share.documents - share.here)):
        if count:
            width = max(count * scale, 1)
            elements.append(_draw_bar(kind, left, width, top))
            left += width
    elements.append(_draw_text(4.0, top, label))
    elements.append(_draw_text(left + 6, top, f"{share.documents:,}"))
    return elements


def _draw_bar(kind: str, left: float, width: float, top: int) -> str:
    colour, _ = _KEYS[kind]
    return charts.draw_bar(kind, colour, round(left, 1), top, width, _BAR)


def _draw_text(left: float, top: int, text: str) -> str:
    return charts.draw_text(round(left, 1), top + 13, text)
