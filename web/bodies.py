"""Read the JSON that a client sends."""

import json
from typing import Any

from kos.errors import KosError


def read_json(text: str | bytes, name: str, **hooks: Any) -> Any:
    """Parse a client's JSON. Errors call it `name`, and `hooks` go to `json.loads`."""
    try:
        value = json.loads(text, **hooks)
        json.dumps(value, ensure_ascii=False).encode()  # JSON can spell half a character.
    except (ValueError, RecursionError) as error:
        raise KosError(f"{name} is not valid JSON: {error}") from None
    return value
