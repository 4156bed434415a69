"""The Dryseal series and their basic dimensions. A size is a name, not a diameter."""

from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import cache

from standards.datafile import read_table
from standards.inch_size import inch_number
from standards.terms import Check

STANDARD = "ANSI B1.20.3-1976"


class Series(StrEnum):
    NPTF = "NPTF"
    SAE_SHORT = "PTF-SAE SHORT"
    SPL_SHORT = "PTF-SPL SHORT"
    SPL_EXTRA_SHORT = "PTF-SPL EXTRA SHORT"
    NPSF = "NPSF"
    NPSI = "NPSI"
    FINE = "F-PTF"
    SPECIAL = "SPL-PTF"


SPECIAL_SHORT = frozenset({Series.SPL_SHORT, Series.SPL_EXTRA_SHORT})
SHORT = SPECIAL_SHORT | {Series.SAE_SHORT}
STRAIGHT = frozenset({Series.NPSF, Series.NPSI})
# The other series are all cut on the pipe sizes and pitches of NPTF.
OWN_SIZES = frozenset({Series.FINE, Series.SPECIAL})


@dataclass(frozen=True)
class Dimensions:
    tpi: Fraction
    outside: Decimal  # of the pipe or tube
    e0: Decimal  # pitch diameter at the small end of the external thread
    e1: Decimal  # pitch diameter at the mouth of the internal thread
    l1: Decimal  # hand-tight engagement
    l2: Decimal  # length of the full external thread


@cache
def _rows(table: str, series: Series | None = None) -> dict[Fraction, dict[str, str]]:
    rows = read_table(__file__, f"dryseal_{table}.csv")
    return {inch_number(row["size"]): row for row in rows if row.get("series") == series}


@cache
def sizes(series: Series) -> dict[Fraction, Dimensions]:
    if series in STRAIGHT:
        return {size: sizes(Series.NPTF)[size] for size in _rows("straight", series)}
    if series in SHORT:
        return {size: _shortened(size, row) for size, row in _rows("sae_short").items()}
    rows = _rows("fine_special", series) if series in OWN_SIZES else _rows("nptf")
    columns = ("D", "E0", "E1", "L1", "L2")
    return {
        size: Dimensions(Fraction(row["tpi"]), *(Decimal(row[name]) for name in columns))
        for size, row in rows.items()
    }


def _shortened(size: Fraction, row: dict[str, str]) -> Dimensions:
    return replace(
        sizes(Series.NPTF)[size],
        e0=Decimal(row["ext_E0_short"]),
        e1=Decimal(row["int_E1_short"]),
        l1=Decimal(row["L1_short"]),
        l2=Decimal(row["ext_L2_short"]),
    )


def straight_limits(series: Series, size: Fraction) -> tuple[str, str, str]:
    """The least and greatest pitch diameter, and the least minor diameter."""
    row = _rows("straight", series)[size]
    return row["pitch_min"], row["pitch_max"], row["minor_min"]


@cache
def flats(tpi: Fraction) -> dict[Check, tuple[Decimal, Decimal]]:
    """The least and greatest width of the flat at the crest and at the root."""
    rows = read_table(__file__, "dryseal_truncation.csv")
    row = next(row for row in rows if Fraction(row["tpi"]) == tpi)
    return {
        flat: (Decimal(row[f"{flat}_min"]), Decimal(row[f"{flat}_max"]))
        for flat in (Check.CREST_FLAT, Check.ROOT_FLAT)
    }


def tap_drill(series: Series, size: Fraction) -> str | None:
    """The drill for an internal thread, as a letter or in inches; None where none is listed.

    >>> tap_drill(Series.NPTF, Fraction(1, 8))
    'letter Q, or 21/64 in before a taper reamer'
    """
    if series in OWN_SIZES:
        return None
    drills = {
        use: f"letter {drill}" if drill.isalpha() else f"{drill} in"
        for use, drill in _rows("tap_drills")[size].items()
    }
    if series in STRAIGHT:
        return drills["straight"]
    plain, reamed = drills["taper_without_reamer"], drills["taper_with_reamer"]
    if plain == reamed:
        return f"{plain}, with or without a taper reamer"
    return f"{plain}, or {reamed} before a taper reamer"
