"""A message: JSON that holds one reading or event, or an array of them."""

import json
from typing import Any

from standards.errors import InputError

MAX_BYTES = 1024 * 1024
MAX_READINGS = 5000


def encode(content: object) -> bytes:
    return json.dumps(content, separators=(",", ":"), allow_nan=False).encode()


def decode(payload: bytes) -> list[Any]:
    """The entries of a message, whatever each one is."""
    if len(payload) > MAX_BYTES:
        raise InputError(f"the message has {len(payload):,} bytes; the limit is 1 MiB")
    try:
        # NaN is let through here, so that it spoils one reading and not its whole message.
        content = json.loads(payload)
    except RecursionError:
        raise InputError("the message is nested too deeply") from None
    except UnicodeDecodeError as error:
        raise InputError(f"the message is not UTF-8 text (byte {error.start + 1})") from None
    except ValueError as error:
        raise InputError(f"the message is not valid JSON: {error}") from None
    entries = content if isinstance(content, list) else [content]
    if len(entries) > MAX_READINGS:
        raise InputError(
            f"the message has {len(entries):,} readings; the limit is {MAX_READINGS:,}"
        )
    return entries
