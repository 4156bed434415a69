"""The Unified series: which sizes come with which pitches."""

from fractions import Fraction
from functools import cache

from standards.datafile import read_table


@cache
def _series() -> dict[tuple[Fraction, Fraction], str]:
    rows = read_table(__file__, "unified_series.csv")
    return {(Fraction(row["major_in"]), Fraction(row["tpi"])): row["series"] for row in rows}


def unified_series(major: Fraction, tpi: Fraction) -> str | None:
    """
    >>> unified_series(Fraction(1, 2), Fraction(13))
    'UNC'
    """
    return _series().get((major, tpi))
