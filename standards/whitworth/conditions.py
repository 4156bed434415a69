"""How engagement, stainless steel and coating move a Whitworth thread's limits. Inches."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from standards.errors import InputError
from standards.exact import exact
from standards.limits import Range
from standards.terms import Side, Stage
from standards.thread import Conditions
from standards.whitworth.formulas import LARGEST_WITH_ALLOWANCE, Diameters, engaged_tolerance
from standards.wording import plain

STANDARD = "BS 84:2007"
THICKEST_COATING = Decimal("0.00035")
_THOU = Decimal("0.001")
_MOST_PITCHES = 15
# No thread is engaged this far; a length in millimetres is.
_IMPLAUSIBLE_PITCHES = 100


class Moved(NamedTuple):
    """Limits after one rule, with its clause if it moved them, and what a verdict should say."""

    diameters: Diameters
    clause: str = ""
    note: str = ""


def for_engagement(
    diameters: Diameters,
    size: Fraction,
    tpi: Fraction,
    side: Side,
    thread_class: str,
    length: float,
    fewest_pitches: int,
) -> Moved:
    """Outside the lengths that the tables hold for, only the pitch diameter is computed anew."""
    pitches = round(length * tpi, 6)
    if pitches > _IMPLAUSIBLE_PITCHES:
        raise InputError(
            f"engagement_length {length:g} is {pitches:.0f} pitches: give it in inches"
        )
    engaged = f"an engagement of {length:g} in ({pitches:.3g} pitches)"
    if fewest_pitches <= pitches <= _MOST_PITCHES:
        return Moved(diameters, note=f"the standard's tolerances hold for {engaged}")
    tolerance = engaged_tolerance(size, tpi, thread_class, length)
    least, most = diameters.pitch.min, diameters.pitch.max
    if side is Side.EXTERNAL:
        pitch = Range(_lowered(most, tolerance), most)
    else:
        pitch = Range(least, _lowered(least, -tolerance))
    note = f"pitch-diameter tolerance {plain(tolerance, 4)} in, computed for {engaged}"
    return Moved(diameters._replace(pitch=pitch), "Annex B", note)


def for_stainless(diameters: Diameters, size: Fraction, side: Side, thread_class: str) -> Moved:
    """Clause 8: an allowance against seizing, on the sizes that have none."""
    clause = f"({STANDARD}, clause 8)"
    if side is Side.INTERNAL:
        return Moved(diameters, note=f"stainless steel moves only external limits {clause}")
    if size > LARGEST_WITH_ALLOWANCE:
        lower = (Range(_lowered(ends.min), _lowered(ends.max)) for ends in diameters)
        note = f"limits lie {_THOU} in lower for stainless steel {clause}"
        return Moved(Diameters(*lower), "clause 8", note)
    if thread_class == "close":
        return Moved(diameters, note=f"close class is not advised in stainless steel {clause}")
    return Moved(diameters)


def for_coating(
    diameters: Diameters, basic: list[Decimal], side: Side, thread_class: str, stage: Stage | None
) -> Moved:
    """Clause 7: a coat may fill the allowance; close class has none, so it is cut smaller."""
    if side is Side.INTERNAL:
        if stage is not Stage.BEFORE_COATING:
            return Moved(diameters)
        return Moved(diameters, note=f"these limits must hold after coating ({STANDARD}, clause 7)")
    moved = diameters
    if stage is Stage.AFTER_COATING and thread_class != "close":
        pairs = zip(diameters, basic, strict=True)
        moved = Diameters(*(Range(ends.min, float(most)) for ends, most in pairs))
    elif stage is Stage.BEFORE_COATING and thread_class == "close":
        moved = Diameters(*(Range(_lowered(ends.min), ends.max) for ends in diameters))
    if moved == diameters:
        return Moved(diameters)
    note = f"limits {str(stage).replace('_', ' ')}, for a coat up to {THICKEST_COATING} in thick"
    return Moved(moved, "clause 7", f"{note} ({STANDARD}, clause 7)")


def beyond_the_standard(conditions: Conditions) -> str:
    """Why the standard has no limits under these conditions; empty if it has."""
    if exact(conditions.coating_thickness or 0) <= THICKEST_COATING:
        return ""
    return (
        f"coating_thickness {conditions.coating_thickness:g} in is over the {THICKEST_COATING} in "
        f"that {STANDARD}, clause 7 covers"
    )


def _lowered(limit: float | None, by: Decimal = _THOU) -> float | None:
    return limit and float(exact(limit) - by)
