"""A measurement over three wires."""

from collections.abc import Sequence
from decimal import Decimal

from standards.errors import InputError
from standards.exact import RESOLUTION, rounded
from standards.gauges import TurnGauges
from standards.reading import Reading
from standards.scoring.findings import Findings, refuse_unapplied
from standards.scoring.lengths import implausible, length
from standards.specification import Specification
from standards.terms import Check, Element, Side

_UNAPPLIED = frozenset({"force", "contact_length", "pitch_error", "flank_errors"})
_REFERENCE_TEMPERATURE = 20
_SIMPLE_ONLY = "wires give the simple pitch diameter; they do not check pitch or flank form"


def examine(reading: Reading, spec: Specification, piece: Sequence[Reading]) -> Findings:
    assert reading.over_wires is not None
    _refuse_unsuited(reading, spec)
    wires, band, step = spec.wires, spec.bands[Element.PITCH], RESOLUTION[spec.limits.unit]
    wire = _wire(reading, spec)
    diameter = rounded(wires.pitch_diameter(length(reading.over_wires, reading, spec), wire), step)
    if not band.plausible(diameter):
        raise implausible(
            "over_wires",
            reading,
            spec,
            lambda over_wires: band.plausible(wires.pitch_diameter(over_wires, wire)),
            f"gives a pitch diameter of {diameter:.{band.decimals}f}, more than one pitch from "
            f"that of {spec.limits.designation} ({band}): wrong part?",
        )
    notes: tuple[str, ...] = (_SIMPLE_ONLY,)
    if not wires.usual[0] <= wire <= wires.usual[1]:
        notes += (f"the wire is outside the usual {_wire_sizes(wires.usual, spec)}",)
    checks = {Check.PITCH_DIAMETER: band.fault(diameter)}
    return Findings(checks, notes=notes, band=band, pitch_diameter=diameter)


def _refuse_unsuited(reading: Reading, spec: Specification) -> None:
    limits = spec.limits
    if isinstance(limits.gauges, TurnGauges):
        raise InputError(f"{limits.designation} is gauged in turns, not over wires")
    if limits.side is Side.INTERNAL:
        raise InputError(f"wires measure external threads only; {limits.designation} is internal")
    refuse_unapplied(reading, _UNAPPLIED)
    if reading.temperature not in (None, _REFERENCE_TEMPERATURE):
        raise InputError("temperature is not 20 °C, and correcting for it is not supported")
    if reading.lean_correction:
        raise InputError("lean_correction is not supported")
    if limits.wires_lean:
        raise InputError(
            f"wires lean on {limits.designation}, and correcting for that is not supported"
        )


def _wire(reading: Reading, spec: Specification) -> Decimal:
    assert reading.wire is not None
    wire = length(reading.wire, reading, spec)
    thinnest, thickest = possible = spec.wires.possible
    if thinnest <= wire <= thickest:
        return wire
    why = f"cannot measure {spec.limits.designation}: use {_wire_sizes(possible, spec)}"
    raise implausible("wire", reading, spec, lambda other: thinnest <= other <= thickest, why)


def _wire_sizes(sizes: tuple[Decimal, Decimal], spec: Specification) -> str:
    least, most, best = (f"{size:.{spec.limits.decimals}f}" for size in (*sizes, spec.wires.best))
    return f"{least} to {most} {spec.limits.unit}, best {best}"
