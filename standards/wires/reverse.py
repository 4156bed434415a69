"""From limits of pitch diameter to limits over the wires."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Any

from standards.errors import InputError
from standards.exact import exact, rounded
from standards.gauges import TurnGauges
from standards.limits import Limits, Range
from standards.terms import Side
from standards.wires.corrections import STANDARD_SETUP, Setup, corrections
from standards.wires.geometry import WireGeometry, geometry_of
from standards.wording import plain


@dataclass(frozen=True)
class OverWires:
    """In the thread's unit, and rounded inward: a reading on either limit passes."""

    wire: Decimal
    least: Decimal
    most: Decimal
    notes: tuple[str, ...]

    def as_dict(self) -> dict[str, Any]:
        ends = Range.of(self.least, self.most).as_dict()
        return {"wire": float(self.wire), **ends, "notes": list(self.notes)}


def over_wires_limits(
    limits: Limits,
    wire: Decimal | None = None,
    setup: Setup = STANDARD_SETUP,
    decimals: int | None = None,
) -> OverWires:
    """The limits over `wire`, by default the best one, with the corrections that scoring applies.

    They have `decimals` places, by default the thread's. InputError if the wire cannot be used.
    """
    refuse_unsuited(limits)
    ends = limits.pitch_diameter
    if ends.min is None or ends.max is None:
        raise InputError(f"{limits.designation} has no limits on its pitch diameter")
    geometry = geometry_of(limits)
    if wire is None:
        wire = best_wire(limits)
    check_wire(wire, limits, geometry)
    found = corrections(limits, geometry, wire, setup)
    step = Decimal(10) ** -(limits.decimals if decimals is None else decimals)
    least, most = (
        geometry.over_wires(found.uncorrected(exact(end)), wire).quantize(step, inward)
        for end, inward in ((ends.min, ROUND_CEILING), (ends.max, ROUND_FLOOR))
    )
    notes = found.notes(exact((ends.min + ends.max) / 2)) + unusual_wire(wire, limits, geometry)
    return OverWires(wire, least, most, notes)


def best_wire(limits: Limits) -> Decimal:
    return rounded(geometry_of(limits).best, Decimal(10) ** -(limits.decimals + 1))


def check_wire(wire: Decimal, limits: Limits, geometry: WireGeometry) -> None:
    if not wire.is_finite() or not geometry.possible[0] <= wire <= geometry.possible[1]:
        raise InputError(f"wire {wire:.12g} {limits.unit} {cannot_measure(limits, geometry)}")


def refuse_unsuited(limits: Limits) -> None:
    if isinstance(limits.gauges, TurnGauges):
        raise InputError(f"{limits.designation} is gauged in turns, not over wires")
    if limits.side is Side.INTERNAL:
        raise InputError(f"wires measure external threads only; {limits.designation} is internal")


def cannot_measure(limits: Limits, geometry: WireGeometry) -> str:
    return f"cannot measure {limits.designation}: use {_sizes(geometry.possible, limits, geometry)}"


def unusual_wire(wire: Decimal, limits: Limits, geometry: WireGeometry) -> tuple[str, ...]:
    """A note, if the wire calls for one."""
    if geometry.usual[0] <= wire <= geometry.usual[1]:
        return ()
    return (f"the wire is outside the usual {_sizes(geometry.usual, limits, geometry)}",)


def inward(ends: tuple[Decimal, Decimal], limits: Limits) -> tuple[Decimal, Decimal]:
    """A range of wires as it is printed, so that a wire of either printed size is within it."""
    step = Decimal(10) ** -limits.decimals
    return ends[0].quantize(step, ROUND_CEILING), ends[1].quantize(step, ROUND_FLOOR)


def _sizes(ends: tuple[Decimal, Decimal], limits: Limits, geometry: WireGeometry) -> str:
    step = Decimal(10) ** -limits.decimals
    least, most = inward(ends, limits)
    best = plain(rounded(geometry.best, step), limits.decimals)
    return f"{least} to {most} {limits.unit}, best {best}"
