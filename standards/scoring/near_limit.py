"""Diameters that lie within the measurement uncertainty of a limit (ISO 14253-1)."""

from collections.abc import Iterator
from decimal import Decimal

from standards.band import Band
from standards.errors import InputError
from standards.exact import RESOLUTION, exact
from standards.reading import Reading
from standards.scoring.findings import Findings
from standards.scoring.lengths import length
from standards.specification import MEASURED, Specification
from standards.terms import Acceptance, Check, Kind
from standards.verdict import Reason
from standards.wording import plain

_CLAUSE = "ISO 14253-1"
_NO_UNCERTAINTY = Reason(
    "missing_check", "the plan's guard band needs an uncertainty, and none is given", _CLAUSE
)


def weigh_uncertainty(found: Findings, reading: Reading, spec: Specification) -> None:
    """Mark what is marginal; under a guard band, fail it too."""
    uncertainty = _uncertainty(reading, spec)
    guarded = spec.plan.acceptance is Acceptance.GUARD_BAND
    for check, band, diameter in _judged(found, reading, spec):
        if uncertainty is None:
            found.doubts += (_NO_UNCERTAINTY,)
        elif near := _nearness(band, diameter, uncertainty):
            found.marginal = True
            if guarded and not found.checks.get(check):
                found.checks[check] = Reason("guard_band", f"{near}: not proven good", _CLAUSE)
            rule = "guard band" if guarded else "simple acceptance"
            found.notes += (f"marginal: {near}; judged by {rule} ({_CLAUSE})",)


def _uncertainty(reading: Reading, spec: Specification) -> Decimal | None:
    if reading.uncertainty is None:
        return None if spec.plan.uncertainty is None else exact(spec.plan.uncertainty)
    uncertainty = length(reading.uncertainty, reading, spec)
    if uncertainty > exact(spec.limits.pitch):
        unit = reading.unit or spec.limits.unit
        raise InputError(
            f"uncertainty {reading.uncertainty:g} is over one pitch: give it in {unit}"
        )
    return uncertainty


def _judged(
    found: Findings, reading: Reading, spec: Specification
) -> Iterator[tuple[Check, Band, Decimal]]:
    if found.band and reading.value is not None:
        yield MEASURED[reading.element], found.band, length(reading.value, reading, spec)
    elif found.band and found.pitch_diameter is not None:
        check = Check.L1 if reading.kind is Kind.TURNS else Check.PITCH_DIAMETER
        yield check, found.band, found.pitch_diameter
    yield from found.also_judged


def _nearness(band: Band, diameter: Decimal, uncertainty: Decimal) -> str | None:
    ends = {"minimum": band.least, "maximum": band.most}
    gap, name, limit = min((abs(diameter - at), name, at) for name, at in ends.items() if at)
    # A change of unit leaves a trace in the last of 28 digits, which must not decide.
    if exact(float(gap)) >= exact(float(uncertainty)):
        return None
    distance, doubt = (
        f"{plain(size.quantize(RESOLUTION[band.unit]), band.decimals)} {band.unit}"
        for size in (gap, uncertainty)
    )
    return (
        f"{band.name} is {distance} from the {name} {plain(limit, band.decimals)}, "
        f"less than the uncertainty of {doubt}"
    )
