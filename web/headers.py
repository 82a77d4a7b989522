"""Add the headers on origins, safety and caching to every response, unless a route set them."""

from flask import Flask, Response, request

CONTENT_POLICY = (
    "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'self'"
)

_ALWAYS = {
    # Browsers honour "*" only for requests without cookies, so it opens just what is public.
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Expose-Headers": "ETag, Link, X-Total-Count",
    "Content-Security-Policy": CONTENT_POLICY,
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def _finish(response: Response) -> Response:
    headers = response.headers
    present = set(headers.keys())
    headers.extend([header for header in _ALWAYS.items() if header[0] not in present])
    if request.method == "OPTIONS":
        headers["Access-Control-Allow-Methods"] = headers.get("Allow", "GET")
        headers["Access-Control-Allow-Headers"] = "*, Authorization, Content-Type"
        headers["Access-Control-Max-Age"] = "86400"
    if response.mimetype == "text/html":
        response.vary.add("Accept-Language")
    if request.method in ("GET", "HEAD") and response.status_code == 200:
        _revalidate(response)
    return response


def _revalidate(response: Response) -> None:
    """Add an ETag, and answer 304 if the client has it. A stream brings its own ETag or none."""
    if not response.is_streamed:
        response.add_etag()
    if (etag := response.get_etag()[0]) and request.if_none_match.contains_weak(etag):
        response.status_code = 304


def install(app: Flask) -> None:
    """Have the headers added after each request."""
    app.after_request(_finish)
