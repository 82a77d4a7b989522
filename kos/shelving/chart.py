"""Draws a comparison of orders as a bar chart in SVG, which a style sheet may recolour."""

from collections.abc import Callable
from math import floor

from kos import charts
from kos.shelving.comparison import Json
from kos.shelving.options import Features, Method

METHOD_NAMES = {
    Method.BEST: "Best found",
    Method.NEAREST: "Nearest neighbour",
    Method.GRAY: "Gray code",
    Method.GRAY_ALPHABETIC: "Gray code, alphabetic",
    Method.GRAY_REVERSE: "Gray code, reverse",
    Method.LCC: "LCC",
    Method.DDC: "DDC",
    Method.UDC: "UDC",
}
FEATURE_NAMES = {
    Features.MAIN: "main headings",
    Features.WHOLE: "whole headings",
    Features.CLASSMARKS: "classmark components",
    Features.TITLE: "title words",
}

_WIDTH, _LEFT, _RIGHT, _TOP, _ROW = 720, 170, 50, 64, 42
_COLOURS = {"used": charts.ACCENT, "unused": charts.MUTED}


def draw_chart(comparison: Json, translate: Callable[[str], str] = str) -> str:
    """Return an SVG chart of each order's Q by the Hamming distance.

    Each order has two bars: one for the features that it was made from, and one for other features.
    """
    orders, bound = comparison["orders"], comparison["bound"]["hamming"]["q"]
    bars = [(order["hamming"]["q"], order["unseen"]["q"]) for order in orders]
    least = floor(5 * min(0, bound, *map(min, bars)))
    bottom = _TOP + _ROW * len(orders)

    def x(q: float) -> float:
        return round(_LEFT + (_WIDTH - _LEFT - _RIGHT) * (5 * q - least) / (5 - least), 1)

    parts = []
    keys = (comparison["features"], comparison["unseen_features"])
    for nth, (kind, features) in enumerate(zip(_COLOURS, keys, strict=True)):
        left = _LEFT + 250 * nth
        parts.append(_draw_bar(kind, left, left + 14, 8))
        parts.append(_draw_text(left + 20, 20, f"Q: {translate(FEATURE_NAMES[features])}"))
    for fifth in range(least, 6):
        parts.append(_draw_line("grid", x(fifth / 5), _TOP - 6, bottom, 'stroke="#e0dbcf"'))
        parts.append(_draw_text(x(fifth / 5), bottom + 18, f"{fifth / 5:.1f}", "middle"))
    parts.append(
        _draw_line("bound", x(bound), _TOP - 10, bottom, 'stroke="#000" stroke-dasharray="4"')
    )
    parts.append(_draw_text(x(bound), _TOP - 16, f"{translate('Upper bound')} {bound:.3f}", "end"))
    for row, (order, pair) in enumerate(zip(orders, bars, strict=True)):
        top = _TOP + _ROW * row
        parts.append(
            _draw_text(_LEFT - 12, top + 20, translate(METHOD_NAMES[order["method"]]), "end")
        )
        for nth, (kind, q) in enumerate(zip(_COLOURS, pair, strict=True)):
            parts.append(_draw_bar(kind, x(min(q, 0)), x(max(q, 0)), top + 16 * nth))
            # A figure that would lie across the bound's line goes beyond it.
            end = x(bound) if 0 <= x(bound) - x(max(q, 0)) < 46 else x(max(q, 0))
            parts.append(_draw_text(end + 5, top + 16 * nth + 12, f"{q:.3f}"))
    title = translate("The quality Q of each order")
    return charts.draw_svg("shelf-chart", _WIDTH, bottom + 28, parts, title=title)


def _draw_bar(kind: str, left: float, right: float, top: int) -> str:
    return charts.draw_bar(kind, _COLOURS[kind], left, top, right - left, 14)


def _draw_line(kind: str, x: float, top: int, bottom: int, look: str) -> str:
    return f'<line class="{kind}" x1="{x}" x2="{x}" y1="{top}" y2="{bottom}" {look}/>'


def _draw_text(x: float, y: int, text: str, anchor: str = "start") -> str:
    return charts.draw_text(x, y, text, anchor)
