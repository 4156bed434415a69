"""A made-up serial joins the readings of a piece that bears none. It is never shown to people."""

import re

_DIGITS = 12
_MADE_UP = re.compile(rf"auto-[0-9a-f]{{{_DIGITS}}}")


def made_up_serial(random_hex: str) -> str:
    return f"auto-{random_hex[-_DIGITS:]}"


def marking(serial: str | None) -> str | None:
    """The serial, if it is one that the piece bears.

    >>> marking("auto-17"), marking(made_up_serial("0123456789abcdef"))
    ('auto-17', None)
    """
    return None if not serial or _MADE_UP.fullmatch(serial) else serial
