"""The sizes and printed limits of BSW and BSF (BS 84:2007, clause 6 and Annex E)."""

from fractions import Fraction
from functools import cache

from standards.datafile import read_table
from standards.inch_size import inch_number
from standards.terms import Side
from standards.wording import mixed


@cache
def sizes(series: str) -> dict[Fraction, Fraction]:
    """Threads per inch, by size."""
    rows = read_table(__file__, "bs84_series.csv")
    return {inch_number(r["size"]): Fraction(r["tpi"]) for r in rows if r["series"] == series}


@cache
def _printed() -> dict[tuple[str, ...], dict[str, str]]:
    rows = read_table(__file__, "bs84_limits.csv")
    return {(r["series"], r["size"], r["side"], r["thread_class"]): r for r in rows}


def printed_row(
    series: str, size: Fraction, side: Side, thread_class: str
) -> dict[str, str] | None:
    return _printed().get((series, mixed(size), side, thread_class))
