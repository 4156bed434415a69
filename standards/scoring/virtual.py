"""The virtual effective diameter: the size that pitch and flank errors make a thread act as."""

from dataclasses import replace
from decimal import Decimal

from standards.errors import InputError
from standards.exact import RESOLUTION, exact, rounded
from standards.gauges import TurnGauges
from standards.reading import Reading
from standards.scoring.findings import Findings
from standards.scoring.lengths import length
from standards.specification import Specification
from standards.terms import Check, Side
from standards.wording import plain

_CLAUSE = "BS 84:2007, Annex C"
# By thread angle: diameter per length of pitch error, and pitches per degree of flank error.
_FACTORS = {
    55.0: (Decimal("1.921"), Decimal("0.0105"), _CLAUSE),
    60.0: (Decimal("1.732"), Decimal("0.0131"), f"the usual 60° factors, applied as in {_CLAUSE}"),
}


def check_virtual_size(found: Findings, reading: Reading, spec: Specification) -> None:
    """Add to `found` what the reading's errors make of its pitch diameter.

    One kind of error alone can fail the check, but only both together complete it.
    """
    limits, simple, band = spec.limits, found.pitch_diameter, found.band
    if simple is None or band is None or isinstance(limits.gauges, TurnGauges):
        raise InputError("pitch_error and flank_errors go with a parallel thread's pitch diameter")
    per_length, per_degree, source = _FACTORS[limits.angle]
    growth = rounded(
        per_length * _pitch_error(reading, spec)
        + per_degree * exact(limits.pitch) * _flank_error(reading, spec),
        RESOLUTION[limits.unit],
    )
    # Only the maximum-material limit applies.
    if limits.side is Side.EXTERNAL:
        virtual, band = simple + growth, replace(band, least=None)
    else:
        virtual, band = simple - growth, replace(band, most=None)
    band = replace(band, name="virtual pitch diameter", clause=_CLAUSE)
    found.also_judged += ((Check.VIRTUAL_SIZE, band, virtual),)

    figure = plain(rounded(virtual, RESOLUTION[limits.unit]), limits.decimals)
    note = (
        f"{band.name} {figure} {limits.unit}, with {per_length} × pitch error "
        f"and {per_degree}P a degree of flank error ({source})"
    )
    missing = [name for name in ("pitch_error", "flank_errors") if getattr(reading, name) is None]
    found.notes += (f"{note}; {missing[0]} is not given, and so unchecked" if missing else note,)
    if fault := band.fault(virtual):
        found.checks[Check.VIRTUAL_SIZE] = replace(fault, code="virtual_size")
    elif not missing:
        found.checks[Check.VIRTUAL_SIZE] = None


def _pitch_error(reading: Reading, spec: Specification) -> Decimal:
    error = abs(length(reading.pitch_error or 0, reading, spec))
    if error > exact(spec.limits.pitch):
        raise InputError(f"pitch_error {reading.pitch_error:g} is more than a pitch: wrong unit?")
    return error


def _flank_error(reading: Reading, spec: Specification) -> Decimal:
    errors = [abs(error) for error in reading.flank_errors or ()]
    if any(error > spec.limits.angle / 4 for error in errors):
        raise InputError(
            f"flank_errors are each flank's departure from {spec.limits.angle / 2:g}°, "
            f"in degrees: {max(errors):g} is too large for that"
        )
    return exact(sum(errors))
