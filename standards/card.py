"""All that a bench needs to know of a thread: its limits, and how it is cut and measured."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple, Unpack

from standards.catalog import read_inquiry
from standards.conversion import converted, in_unit
from standards.dryseal import tables as dryseal
from standards.dryseal.thread import DrysealThread
from standards.exact import convert, exact
from standards.gauges import TurnGauges
from standards.inquiry import Options, amount
from standards.limits import Limits
from standards.profile import ISO_68
from standards.terms import Side, Unit
from standards.thread import Thread
from standards.wires import OverWires, geometry_of, over_wires_limits


class TapDrill(NamedTuple):
    diameter: float | None  # None where the standard names a drill instead
    text: str


@dataclass(frozen=True)
class Card:
    """Lengths are in the unit of `limits`."""

    limits: Limits
    basic: dict[str, float]
    basic_clause: str
    lead_angle: float  # degrees, at the basic pitch diameter
    tap_drill: TapDrill | None
    over_wires: OverWires | None

    def as_dict(self) -> dict[str, Any]:
        limits = self.limits
        best = geometry_of(limits).best
        return {
            **limits.as_dict(),
            "basic": self.basic,
            "lead_angle": round(self.lead_angle, 3),
            "tap_drill": self.tap_drill._asdict() if self.tap_drill else None,
            "best_wire": round(float(best), limits.decimals + 1) if self.over_wires else None,
            "over_wires": self.over_wires.as_dict() if self.over_wires else None,
        }


def cards(
    designation: str,
    side: str | None = None,
    wire: float | str | None = None,
    **options: Unpack[Options],
) -> tuple[Card, ...]:
    """One card, or one for each class where the standard has no default. `wire` is in `unit`."""
    read, conditions, unit = read_inquiry(designation, side, options)
    size = amount("wire", wire)
    threads = read.every_class()
    # Among several classes, a wire is for the external ones.
    some_external = any(thread.side is Side.EXTERNAL for thread in threads)
    return tuple(
        _card(
            thread,
            read.limits_as_named(thread, conditions),
            unit,
            None if some_external and thread.side is Side.INTERNAL else size,
        )
        for thread in threads
    )


def cards_as_dict(designation: str, found: Sequence[Card]) -> dict[str, Any]:
    """Of several classes: what they share, and each one whole under `classes`."""
    each = [card.as_dict() for card in found]
    if len(each) == 1:
        return each[0]
    shared = {
        key: each[0][key] if all(other[key] == each[0][key] for other in each) else None
        for key in ("standard", "side", "unit", "pitch", "tpi")
    }
    return {"designation": designation, **shared, "classes": each}


def _card(thread: Thread, own: Limits, unit: Unit | None, wire: Decimal | None) -> Card:
    unit = unit or own.unit
    limits = converted(own, unit)
    sizes, clause, d2 = _basic(thread, own)
    over_wires = None
    wired = own.side is Side.EXTERNAL and not isinstance(own.gauges, TurnGauges)
    if wired or wire is not None:
        over_wires = over_wires_limits(in_unit(own, unit), wire)
    return Card(
        limits=limits,
        basic={
            name: round(float(convert(size, own.unit, unit)), limits.decimals)
            for name, size in sizes.items()
        },
        basic_clause=clause,
        lead_angle=math.degrees(math.atan(own.pitch * own.starts / (math.pi * float(d2)))),
        tap_drill=_tap_drill(thread, limits),
        over_wires=over_wires,
    )


def _basic(thread: Thread, limits: Limits) -> tuple[dict[str, Decimal], str, Decimal]:
    """The basic sizes by name, their clause, and the pitch diameter among them."""
    if isinstance(thread, DrysealThread):
        assert isinstance(limits.gauges, TurnGauges)
        pipe, d2 = thread.basic, limits.gauges.basic_diameter
        sizes = {"pitch_diameter": d2, "pipe_outside": pipe.outside, "l1": pipe.l1}
        if limits.side is Side.EXTERNAL:
            sizes["l2"] = pipe.l2
        return sizes, dryseal.STANDARD, d2
    basic = limits.basic
    assert basic is not None
    sizes = {
        "major": basic.major,
        "pitch_diameter": basic.pitch_diameter,
        "minor": basic.minor,
        "depth": basic.external_depth if limits.side is Side.EXTERNAL else basic.internal_depth,
    }
    return sizes, basic.clause, basic.pitch_diameter


def _tap_drill(thread: Thread, limits: Limits) -> TapDrill | None:
    internal = limits.side is Side.INTERNAL
    if isinstance(thread, DrysealThread):
        named = dryseal.tap_drill(thread.series, thread.size) if internal else None
        return TapDrill(None, f"{named} ({dryseal.STANDARD})") if named else None
    least, most, basic = limits.minor.min, limits.minor.max, limits.basic

    def drill(diameter: float, why: str) -> TapDrill:
        places = 2 if limits.unit is Unit.MM else 4
        return TapDrill(round(diameter, places), f"about {diameter:.{places}f} {limits.unit}{why}")

    if basic and basic.clause == ISO_68:
        usual = float(basic.major - exact(limits.pitch))
        if not internal:
            return drill(usual, f" for the mating thread (d − P, {ISO_68} profile)")
        if least and most and least <= usual <= most:
            return drill(usual, f"; larger for hard metals (d − P, {ISO_68} profile)")
    if internal and least and most:
        return drill((least + most) / 2, " (the middle of the minor diameter's limits)")
    return None
