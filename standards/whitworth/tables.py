"""The printed sizes, limits and tolerances of BS 84:2007 (clauses 6 and 9, Annexes A and E)."""

from decimal import Decimal
from fractions import Fraction
from functools import cache

from standards.datafile import read_table
from standards.inch_size import inch_number
from standards.limits import Range
from standards.terms import Side
from standards.whitworth.formulas import Tolerances
from standards.wording import mixed

FASTENER_SERIES = ("BSW", "BSF")
SELECTED, NON_STANDARD = "Whit. S.", "Whit."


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


@cache
def _truncated() -> dict[tuple[str, str], dict[str, str]]:
    return {(r["series"], r["size"]): r for r in read_table(__file__, "bs84_truncated.csv")}


def printed_crest(series: str, size: Fraction, side: Side, thread_class: str) -> Range | None:
    """The crests' limits in the truncated form."""
    if not (row := _truncated().get((series, mixed(size)))):
        return None
    column = "close_major" if thread_class == "close" else "medium_free_major"
    if side is Side.INTERNAL:
        column = "internal_minor"
    return Range.of(row[f"{column}_min"], row[f"{column}_max"])


@cache
def selected_sizes() -> dict[Fraction, list[Fraction]]:
    """Every tpi of the selected series, preferred or not, by size."""
    return {
        inch_number(r["size"]): sorted(
            map(Fraction, f"{r['preferred_tpi']} {r['non_preferred_tpi']}".split())
        )
        for r in read_table(__file__, "bs84_selected_series.csv")
    }


@cache
def _selected_rows() -> list[dict[str, str]]:
    return read_table(__file__, "bs84_selected_tolerances.csv")


def selected_tolerances(
    size: Fraction, tpi: Fraction, side: Side, thread_class: str
) -> Tolerances | None:
    """Tables 15 to 20 and E.3; None where they have no figure."""
    for row in _selected_rows():
        if str(tpi) in row["tpi"].split() and Fraction(row["above"]) < size <= Fraction(
            row["up_to"]
        ):
            return _tolerances(row, side, thread_class)
    return None


def _tolerances(row: dict[str, str], side: Side, thread_class: str) -> Tolerances | None:
    if not (cell := row[f"pitch_tol_{thread_class}"]):
        return None
    flank, close = Decimal(cell), thread_class == "close"
    if side is Side.INTERNAL:
        return Tolerances(Decimal(0), None, flank, Decimal(row["int_minor_tol"]))
    return Tolerances(
        Decimal(0 if close else row["allowance"]),
        flank + Decimal(row["ext_major_add"]),
        flank,
        flank + Decimal(row["ext_minor_add_close" if close else "ext_minor_add_medium_free"]),
    )
