"""Who and why, as an act's record needs them."""

from standards.errors import InputError
from standards.validation import text


def given(words: str, name: str) -> str:
    try:
        words = text(words)
    except ValueError as error:
        raise InputError(f"{name} {error}") from None
    if not words:
        raise InputError(f"{name} is empty, but the record needs it")
    return words
