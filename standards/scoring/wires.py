"""A measurement over three wires."""

from collections.abc import Sequence
from decimal import Decimal

from standards.errors import InputError
from standards.exact import RESOLUTION, convert, exact, rounded
from standards.reading import NEEDS_WIRE, Reading
from standards.scoring.findings import Findings
from standards.scoring.lengths import implausible, length
from standards.scoring.virtual import check_virtual_size
from standards.specification import Specification
from standards.terms import Check, Element, Unit
from standards.wires.corrections import STANDARD_SETUP, Setup, corrections
from standards.wires.reverse import cannot_measure, refuse_unsuited, unusual_wire

_SETUP_FIELDS = frozenset({"force", "contact_length", "lean_correction", "temperature"})
_SIMPLE_ONLY = "wires give the simple pitch diameter; they do not check pitch or flank form"


def examine(reading: Reading, spec: Specification, piece: Sequence[Reading]) -> Findings:
    assert reading.over_wires is not None
    limits, wires = spec.limits, spec.wires
    refuse_unsuited(limits)
    band, step = spec.bands[Element.PITCH], RESOLUTION[limits.unit]
    wire = _wire(reading, spec)
    diameter = wires.pitch_diameter(length(reading.over_wires, reading, spec), wire)
    notes = unusual_wire(wire, limits, wires)

    setup = _setup(reading, spec)
    if setup != STANDARD_SETUP or limits.wires_lean or limits.starts > 1:
        called_for = corrections(limits, wires, wire, setup)
        # Far from the thread's size the formulas mean nothing, and the reading is refused below.
        if max(band.floor, wire) <= diameter <= band.ceiling + wire:
            diameter = called_for.corrected(diameter)
            notes = called_for.notes(diameter) + notes
    diameter = rounded(diameter, step)
    if not band.plausible(diameter):
        raise implausible(
            "over_wires",
            reading,
            spec,
            lambda over_wires: band.plausible(wires.pitch_diameter(over_wires, wire)),
            f"gives a pitch diameter of {diameter:.{band.decimals}f}, more than one pitch from "
            f"that of {limits.designation} ({band}): wrong part?",
        )
    checks = {Check.PITCH_DIAMETER: band.fault(diameter)}
    found = Findings(checks, notes=notes, band=band, pitch_diameter=diameter)
    if reading.pitch_error is None and reading.flank_errors is None:
        found.notes = (_SIMPLE_ONLY, *notes)
    else:
        check_virtual_size(found, reading, spec)
    return found


def _setup(reading: Reading, spec: Specification) -> Setup:
    planned = spec.wire_setup
    if _SETUP_FIELDS.isdisjoint(reading.model_fields_set):
        return planned
    contact = reading.contact_length
    unit = reading.unit or spec.limits.unit
    return planned._replace(
        force=reading.force,
        contact_length=contact and float(convert(exact(contact), unit, Unit.MM)),
        lean=planned.lean if reading.lean_correction is None else reading.lean_correction,
        temperature=reading.temperature,
    )


def _wire(reading: Reading, spec: Specification) -> Decimal:
    if reading.wire is None:
        raise InputError(f"{NEEDS_WIRE}: no register gives it for the gauges named")
    wire = length(reading.wire, reading, spec)
    thinnest, thickest = spec.wires.possible
    if thinnest <= wire <= thickest:
        return wire
    why = cannot_measure(spec.limits, spec.wires)
    raise implausible("wire", reading, spec, lambda other: thinnest <= other <= thickest, why)
