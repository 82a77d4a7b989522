"""Divide lists into pages by `?offset=` and `?limit=`, for HTML and APIs alike."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from flask import Flask, request
from flask_babel import format_decimal

from kos.errors import KosError
from kos.limits import Limit

from .links import this_url

T = TypeVar("T")

PAGE_SIZE = Limit("KOS_PAGE_SIZE", 10_000, "items")

_MOST_DIGITS = 15


def read_whole_number(name: str, default: int) -> int:
    """Return a query parameter as a whole number, or `default` if it is absent or empty."""
    text = request.args.get(name, "").strip()
    if text and not (text.isascii() and text.isdecimal() and len(text) <= _MOST_DIGITS):
        raise KosError(f"{name} must be a whole number, not {text[:40]!r}")
    return int(text) if text else default


@dataclass(frozen=True)
class Page:
    """One page of a list, which knows the links to the other pages."""

    offset: int
    limit: int
    #: The length of the list, or None if counting costs too much. Then `more` says if it goes on.
    total: int | None = None
    more: bool = False
    #: The parameter that holds the offset. Several lists on one HTML page each need their own.
    parameter: str = "offset"

    @staticmethod
    def from_request(
        limit: int = 50, total: int | None = None, parameter: str = "offset"
    ) -> "Page":
        """Return the page that the request asks for. `limit` is the default size."""
        limit = read_whole_number("limit", min(limit, PAGE_SIZE.value))
        PAGE_SIZE.check(limit, "The page size")
        return Page(read_whole_number(parameter, 0), limit, total, parameter=parameter)

    def with_total(self, total: int) -> "Page":
        """Return the same page of a list that has `total` items."""
        return replace(self, total=total)

    def trim(self, items: Sequence[T]) -> tuple[Sequence[T], "Page"]:
        """Return a page's items, and the page with `more` set, for a list that has no total.

        The caller fetches `limit + 1` items, and the spare one shows that another page follows.
        """
        return items[: self.limit], replace(self, more=len(items) > self.limit)

    @property
    def end(self) -> int:
        """The position just after the page's last item."""
        end = self.offset + self.limit
        return end if self.total is None else min(end, self.total)

    @property
    def links(self) -> dict[str, str]:
        """The URLs of the pages "first", "prev", "next" and "last", where they lead elsewhere."""
        offsets: dict[str, int] = {}
        if self.limit and self.offset:
            offsets |= {"first": 0, "prev": max(self.offset - self.limit, 0)}
        if self.limit and (self.more or self.end < (self.total or 0)):
            offsets["next"] = self.end
            if self.total:
                offsets["last"] = (self.total - 1) // self.limit * self.limit
        return {name: this_url(**{self.parameter: at}) for name, at in offsets.items()}

    @property
    def headers(self) -> dict[str, str]:
        """The Link and X-Total-Count headers for an API's response."""
        link = ", ".join(f'<{url}>; rel="{name}"' for name, url in self.links.items())
        counted = {} if self.total is None else {"X-Total-Count": str(self.total)}
        return counted | ({"Link": link} if link else {})


def install(app: Flask) -> None:
    """Give templates the filter `count`, which formats a number for the reader's language."""
    app.add_template_filter(format_decimal, "count")
