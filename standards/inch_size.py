"""The "size-tpi" that every inch designation starts with."""

import re
from collections.abc import Mapping
from fractions import Fraction

from standards.errors import InputError
from standards.unified.series import unified_series
from standards.wording import either, mixed, shown

_NUMBER = r"\d+[ .-]\d+/\d+|\d+/\d+|\d*\.\d+|\d+"
_MARK = r'(?: ?(?:"|in(?:ch(?:es)?|s)?\.?))'
_SIZE_AND_TPI = re.compile(
    rf"(?P<size>{_NUMBER}){_MARK}?"
    rf"(?:(?:[ -]| ?x ?|(?<=[\"n]))(?P<tpi>{_NUMBER})(?: ?(?:t\.?p\.?i\.?|threads per inch))?)?",
    re.ASCII | re.IGNORECASE,
)


def inch_number(text: str) -> Fraction:
    """
    >>> inch_number("1.1/4") == inch_number("1-1/4") == inch_number("1.25")
    True
    """
    if "/" not in text:
        return Fraction(text)
    *whole, top, bottom = map(int, re.split("[ ./-]", text))
    # 11/4 is 1 1/4 with its space lost more often than it is 2 3/4.
    if not 0 < top < bottom:
        raise InputError(f"{top}/{bottom} is not a proper fraction: write sizes like 1 1/4")
    return sum(whole) + Fraction(top, bottom)


def size_and_tpi(text: str) -> tuple[Fraction, Fraction | None]:
    """
    >>> size_and_tpi('1-1/4" x 7')
    (Fraction(5, 4), Fraction(7, 1))
    """
    text = re.sub(" ?-[ -]*", "-", " ".join(text.split())).strip(" -")
    if not text:
        raise InputError("the size is missing")
    if not (match := _SIZE_AND_TPI.fullmatch(text)):
        raise InputError(f"{shown(text)} is not a size such as 1/4, 1/4-20 or 1 1/4-7")
    return inch_number(match["size"]), inch_number(match["tpi"]) if match["tpi"] else None


def listed_tpi(
    series: str, sizes: Mapping[Fraction, Fraction], size: Fraction, tpi: Fraction | None
) -> Fraction:
    """The series' tpi for this size; a size or tpi that it lacks is refused with the nearest."""
    if size not in sizes:
        nearest = sorted(sorted(sizes, key=lambda listed: abs(listed - size))[:2])
        choices = either((f"{mixed(near)}-{mixed(sizes[near])}" for near in nearest), "and")
        raise InputError(f"{series} has no such size: the nearest are {choices}")
    if tpi is not None and tpi != sizes[size]:
        raise InputError(f"{mixed(size)} {series} has {mixed(sizes[size])} tpi")
    return sizes[size]


def unified_hint(size: Fraction, tpi: Fraction | None) -> str:
    """Words to add to a refusal when the size and tpi are those of a Unified thread."""
    if tpi is None or not (series := unified_series(size, tpi)):
        return ""
    return f"; {mixed(size)}-{mixed(tpi)} is {series}"
