"""Paging by `?offset=` and `?limit=`, for pages and APIs alike."""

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
    """A parameter of the request."""
    text = request.args.get(name, "").strip()
    if text and not (text.isascii() and text.isdecimal() and len(text) <= _MOST_DIGITS):
        raise KosError(f"{name} must be a whole number, not {text[:40]!r}")
    return int(text) if text else default


@dataclass(frozen=True)
class Page:
    offset: int
    limit: int
    #: None where counting would cost too much. Then `more` says if a page follows.
    total: int | None = None
    more: bool = False
    #: A page with several lists gives each its own.
    parameter: str = "offset"

    @staticmethod
    def from_request(
        limit: int = 50, total: int | None = None, parameter: str = "offset"
    ) -> "Page":
        """`limit` holds unless the request gives another."""
        limit = read_whole_number("limit", min(limit, PAGE_SIZE.value))
        PAGE_SIZE.check(limit, "The page size")
        return Page(read_whole_number(parameter, 0), limit, total, parameter=parameter)

    def with_total(self, total: int) -> "Page":
        return replace(self, total=total)

    def trim(self, items: Sequence[T]) -> tuple[Sequence[T], "Page"]:
        """For a list with no total: fetch `limit + 1` items, and this takes off the spare."""
        return items[: self.limit], replace(self, more=len(items) > self.limit)

    @property
    def end(self) -> int:
        end = self.offset + self.limit
        return end if self.total is None else min(end, self.total)

    @property
    def links(self) -> dict[str, str]:
        """Those of "first", "prev", "next" and "last" that lead elsewhere."""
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
        """For an API's response."""
        link = ", ".join(f'<{url}>; rel="{name}"' for name, url in self.links.items())
        counted = {} if self.total is None else {"X-Total-Count": str(self.total)}
        return counted | ({"Link": link} if link else {})


def install(app: Flask) -> None:
    app.add_template_filter(format_decimal, "count")
