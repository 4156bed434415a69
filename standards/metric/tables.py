"""Look-ups in ISO 261 and ISO 965-1:1998. The tables hold µm; the answers are in mm."""

from decimal import Decimal
from functools import cache

from standards.datafile import read_table
from standards.errors import InputError
from standards.terms import Side
from standards.wording import either, plain

_CREST_TABLES = {Side.EXTERNAL: "external_major", Side.INTERNAL: "internal_minor"}


@cache
def _rows(name: str) -> list[dict[str, str]]:
    return read_table(__file__, f"{name}.csv")


def coarse_pitch(diameter: Decimal) -> Decimal | None:
    for row in _rows("iso261_pitches"):
        if Decimal(row["d_mm"]) == diameter and row["coarse_pitch_mm"]:
            return Decimal(row["coarse_pitch_mm"])
    return None


def _rows_of_size(diameter: Decimal, side: Side) -> dict[Decimal, dict[str, str]]:
    rows = {
        Decimal(row["pitch_mm"]): row
        for row in _rows(f"iso965_{side}_pitch")
        if Decimal(row["d_over_mm"]) < diameter <= Decimal(row["d_upto_mm"])
    }
    if not rows:
        raise InputError("ISO 965-1 covers diameters from 1 to 355 mm")
    return rows


def pitches(diameter: Decimal) -> list[Decimal]:
    """The pitches that ISO 965-1 has tolerances for at this diameter."""
    return list(_rows_of_size(diameter, Side.EXTERNAL))


def tabulated_pitches(diameter: Decimal) -> str:
    choices = either(map(plain, pitches(diameter)))
    return f"ISO 965-1 has tolerances for M{plain(diameter)} only at pitch {choices}"


def deviation(pitch: Decimal, position: str) -> Decimal:
    """The fundamental deviation: es for a small letter, EI for a capital."""
    row = _row_of_pitch("iso965_fundamental_deviations", pitch)
    known = {name.split("_")[1]: um for name, um in row.items() if name.endswith("_um") and um}
    if position not in known:
        raise InputError(
            f"ISO 965-1 has no position {position} at pitch {plain(pitch)}, only {either(known)} "
            "(capitals are internal, small letters external)"
        )
    return Decimal(known[position]) / 1000


def pitch_diameter_tolerance(diameter: Decimal, pitch: Decimal, side: Side, grade: int) -> Decimal:
    rows = _rows_of_size(diameter, side)
    if pitch not in rows:
        raise InputError(tabulated_pitches(diameter))
    return _tolerance(rows[pitch], grade, f"{side} pitch diameter")


def crest_tolerance(pitch: Decimal, side: Side, grade: int) -> Decimal:
    table = _CREST_TABLES[side]
    row = _row_of_pitch(f"iso965_{table}", pitch)
    return _tolerance(row, grade, f"{table.replace('_', ' ')} diameter")


def _row_of_pitch(table: str, pitch: Decimal) -> dict[str, str]:
    return next(row for row in _rows(table) if Decimal(row["pitch_mm"]) == pitch)


def _tolerance(row: dict[str, str], grade: int, of: str) -> Decimal:
    known = {int(name[5]): um for name, um in row.items() if name.startswith("grade") and um}
    if grade not in known:
        raise InputError(
            f"ISO 965-1 has no grade {grade} for the {of} at this size and pitch, "
            f"only {either(known)}"
        )
    return Decimal(known[grade]) / 1000
