"""JSON that a client sends."""

import json
from typing import Any

from kos.errors import KosError


def read_json(text: str | bytes, name: str, **hooks: Any) -> Any:
    """`name` is what a refusal calls it, and `hooks` are those of `json.loads`."""
    try:
        value = json.loads(text, **hooks)
        json.dumps(value, ensure_ascii=False).encode()  # JSON can spell half a character.
    except (ValueError, RecursionError) as error:
        raise KosError(f"{name} is not valid JSON: {error}") from None
    return value
