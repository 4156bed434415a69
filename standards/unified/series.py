"""The Unified series: which sizes come with which pitches."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

from standards.datafile import read_table
from standards.wording import mixed

NUMBERED = {n: Fraction(60 + 13 * n, 1000) for n in (0, 1, 2, 3, 4, 5, 6, 8, 10, 12)}
_NUMBER_OF = {major: number for number, major in NUMBERED.items()}


class Listed(NamedTuple):
    series: str
    engagement: float  # the length that the tolerances are worked out for


@cache
def listed() -> dict[tuple[Fraction, Fraction], Listed]:
    """By major diameter and tpi. The constant-pitch series, such as 8UN, are all called UN."""
    return {
        (Fraction(row["major_in"]), Fraction(row["tpi"])): Listed(
            row["series"].lstrip("0123456789"), float(row["length_of_engagement_in"])
        )
        for row in read_table(__file__, "unified_series.csv")
    }


def unified_series(major: Fraction, tpi: Fraction) -> str | None:
    """
    >>> unified_series(Fraction(1, 2), Fraction(13))
    'UNC'
    """
    found = listed().get((major, tpi))
    return found.series if found else None


@cache
def sizes(series: str) -> dict[Fraction, Fraction]:
    """Threads per inch by major diameter, for UNC, UNF or UNEF."""
    return {major: tpi for (major, tpi), row in listed().items() if row.series == series}


def size_name(major: Fraction) -> str:
    """
    >>> [size_name(Fraction(major)) for major in ("0.19", "1.125", "0.67")]
    ['#10', '1 1/8', '0.67']
    """
    if major in _NUMBER_OF:
        return f"#{_NUMBER_OF[major]}"
    if 64 % major.denominator and 10**6 % major.denominator == 0:
        return f"{float(major):.6f}".rstrip("0")
    return mixed(major)
