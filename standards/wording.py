"""Numbers and lists as they are said in the shop."""

from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction

from standards.errors import InputError

_QUARTERS = {Decimal("0.25"): "¼", Decimal("0.5"): "½", Decimal("0.75"): "¾"}
_LONGEST_QUOTE = 60


def shown(value: object) -> str:
    """A user's value, short and free of control characters, for use in a message."""
    if isinstance(value, str):
        return repr(value if len(value) <= _LONGEST_QUOTE else value[:_LONGEST_QUOTE] + "…")
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and abs(value) >= 10**_LONGEST_QUOTE:
        return "a number that long"
    if isinstance(value, int | float):
        return str(value).replace("nan", "NaN")
    if isinstance(value, date):
        return value.isoformat()
    return {dict: "an object", type(None): "null"}.get(type(value), f"a {type(value).__name__}")


def one_line(text: str) -> str:
    """Anybody's text, unable to break a line or steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def either(choices: Iterable[object], word: str = "or") -> str:
    """
    >>> either(["close", "medium", "free"])
    'close, medium or free'
    """
    *first, last = map(str, choices)
    return f"{', '.join(first)} {word} {last}" if first else last


def counted(number: int, thing: str) -> str:
    """
    >>> counted(1, "piece"), counted(1200, "piece")
    ('1 piece', '1,200 pieces')
    """
    return f"{number:,} {thing}{'s' * (number != 1)}"


def plain(number: Decimal, places: int = 0) -> str:
    """Every digit that matters, at least `places` decimals, and no exponent.

    >>> plain(Decimal("1.50")), plain(Decimal("0.218"), 4)
    ('1.5', '0.2180')
    """
    whole, _, decimals = f"{number:f}".partition(".")
    return f"{whole}.{decimals.rstrip('0').ljust(places, '0')}".rstrip(".")


def mixed(number: Fraction) -> str:
    """
    >>> mixed(Fraction(5, 4))
    '1 1/4'
    """
    whole, rest = divmod(number, 1)
    return f"{whole} {rest}" if whole and rest else str(number)


def turns(count: Decimal) -> str:
    """A number of turns, without its sign.

    >>> turns(Decimal("-1.5")), turns(Decimal("0.5")), turns(Decimal("1.1"))
    ('1½ turns', '½ turn', '1.1 turns')
    """
    size = abs(count)
    whole, rest = divmod(size, 1)
    figure = f"{int(whole) or ''}{_QUARTERS[rest]}" if rest in _QUARTERS else plain(size)
    return f"{figure} turn" if 0 < size <= 1 else f"{figure} turns"


def refuse_unknown(names: Iterable[object], known: Collection[str], thing: str = "key") -> None:
    """A misspelt name would quietly leave a default in force.

    >>> refuse_unknown(["port", "Baudrate"], ["port", "baud"])
    Traceback (most recent call last):
    standards.errors.InputError: unknown key 'Baudrate': did you mean baud?
    >>> refuse_unknown(["speed"], ["port", "baud"], "setting")
    Traceback (most recent call last):
    standards.errors.InputError: unknown setting 'speed': choose port or baud
    """
    for name in names:
        if name not in known:
            advice = f"choose {either(known)}" if known else "none is taken here"
            if nearest := get_close_matches(str(name)[:_LONGEST_QUOTE].lower(), known, n=1):
                advice = f"did you mean {nearest[0]}?"
            raise InputError(f"unknown {thing} {shown(name)}: {advice}")
