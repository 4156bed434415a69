"""A message: JSON that holds one reading or event, or an array of them."""

import json
from typing import Any

from pydantic_core import to_json

from standards.errors import InputError

MAX_BYTES = 1024 * 1024
MAX_READINGS = 5000
MAX_DEPTH = 16
_TOO_DEEP = f"the message is nested more than {MAX_DEPTH} levels deep"


def encode(content: object) -> bytes:
    """Compact JSON in ASCII. NaN and infinity raise ValueError."""
    try:
        quick = to_json(content)
        if quick.isascii() and quick.find(b"NaN") == quick.find(b"Infinity") == -1:
            return quick
    except ValueError:  # as for half a surrogate pair, which only an escape can carry
        pass
    return json.dumps(content, separators=(",", ":"), allow_nan=False).encode()


def decode(payload: bytes) -> list[Any]:
    """The entries of a message, whatever each one is."""
    if len(payload) > MAX_BYTES:
        raise InputError(
            "the message is larger than the limit of 1 MiB: send fewer readings in each"
        )
    try:
        # NaN is let through here, so that it spoils one reading and not its whole message.
        content = json.loads(payload)
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except UnicodeDecodeError as error:
        raise InputError(f"the message is not UTF-8 text (byte {error.start + 1})") from None
    except ValueError as error:
        raise InputError(f"the message is not valid JSON: {error}") from None
    entries = content if isinstance(content, list) else [content]
    if len(entries) > MAX_READINGS:
        raise InputError(
            f"the message has {len(entries):,} readings; the limit is {MAX_READINGS:,}"
        )
    brackets = payload.count(b"[") + payload.count(b"{")
    flat = brackets <= len(entries) + 1 and all(type(entry) is dict for entry in entries)
    if not flat and _too_deep(content):
        raise InputError(_TOO_DEEP)
    return entries


def _too_deep(content: object) -> bool:
    level: list[Any] = [content] if isinstance(content, dict | list) else []
    for _ in range(MAX_DEPTH):
        level = [
            inner
            for outer in level
            for inner in (outer.values() if isinstance(outer, dict) else outer)
            if type(inner) is dict or type(inner) is list
        ]
    return bool(level)
