"""A diameter that was measured directly."""

from collections.abc import Sequence

from standards.errors import InputError
from standards.gauges import TurnGauges
from standards.reading import Reading
from standards.scoring.findings import Findings
from standards.scoring.lengths import implausible, length
from standards.scoring.virtual import check_virtual_size
from standards.specification import MEASURED, Specification
from standards.terms import Check, Element


def examine(reading: Reading, spec: Specification, piece: Sequence[Reading]) -> Findings:
    assert reading.value is not None
    element, thread = reading.element, spec.limits.designation
    if not (band := spec.bands.get(element)):
        raise InputError(f"{thread} has no limits on its {element} diameter: give them in the plan")
    notes: tuple[str, ...] = ()
    demands: tuple[Check, ...] = ()
    gauges = spec.limits.gauges
    if element is Element.PITCH and isinstance(gauges, TurnGauges) and not gauges.straight:
        demands = gauges.form_checks
        if not spec.plan.at_basic_plane:
            raise InputError(
                f"the pitch diameter of {thread} depends on where it is taken: gauge it in turns, "
                "or set at_basic_plane = true in the plan"
            )
        notes = ("taken at the basic plane, as the plan says; one diameter does not check taper",)
    diameter = length(reading.value, reading, spec)
    if not band.plausible(diameter):
        why = f"is more than one pitch from the {band.name} of {thread} ({band}): wrong part?"
        raise implausible("value", reading, spec, band.plausible, why)
    found = Findings(
        {MEASURED[element]: band.fault(diameter)},
        demands=demands,
        notes=notes,
        band=band,
        pitch_diameter=diameter if element is Element.PITCH else None,
    )
    if reading.pitch_error is not None or reading.flank_errors is not None:
        check_virtual_size(found, reading, spec)
    return found
