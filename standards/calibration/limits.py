"""The limits of a gauge's own pitch diameter, new and worn out."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from standards.calibration.gauge import GAUGED_SIDE, Gauge, GaugeType, Role, check_wear_limit
from standards.catalog import read_typed
from standards.datafile import read_table
from standards.errors import InputError
from standards.exact import convert, exact
from standards.limits import Limits
from standards.metric.designation import METRIC
from standards.terms import Side, Unit
from standards.thread import Conditions
from standards.unified.designation import UNIFIED
from standards.wording import plain

TYPED = "typed into the register"
PLACES = {Unit.MM: 4, Unit.IN: 5}
_NO_ALLOWANCE = "worn out on leaving these limits"
# Coarsest tpi, finest tpi and tolerance, for diameters up to 1 in.
_CLASS_X = ((36, 48, "0.0002"), (9, 32, "0.0003"), (8, 8, "0.0004"))


@dataclass(frozen=True)
class GaugeLimits:
    """A new gauge lies from `least` to `most`. Past `worn` it is worn out."""

    least: Decimal
    most: Decimal
    worn: Decimal
    unit: Unit
    source: str

    @property
    def in_use(self) -> tuple[Decimal, Decimal]:
        return min(self.least, self.worn), max(self.most, self.worn)

    def figure(self, size: Decimal) -> str:
        places = PLACES[self.unit]
        return plain(round(size, places + 1), places)

    def as_dict(self) -> dict[str, Any]:
        new = {"min": float(self.least), "max": float(self.most)}
        return {"new": new, "worn": float(self.worn), "unit": self.unit, "source": self.source}

    def __str__(self) -> str:
        least, most, worn = map(self.figure, (self.least, self.most, self.worn))
        return f"new {least} to {most} {self.unit}, worn out past {worn}"


def gauge_limits(gauge: Gauge) -> GaugeLimits:
    """In the gauge's `length_unit`. What is typed overrules what the designation gives."""
    unit = gauge.length_unit
    if gauge.limits:
        least, most = map(exact, gauge.limits)
        if gauge.wear_limit:
            return GaugeLimits(least, most, exact(gauge.wear_limit), unit, TYPED)
        worn = most if gauge.type is GaugeType.RING else least
        return GaugeLimits(least, most, worn, unit, f"{TYPED}; {_NO_ALLOWANCE}")
    if not (gauge.thread and gauge.role):
        raise InputError(f"gauge {gauge.id} has no limits in the register")
    own = standard_limits(gauge.thread, GAUGED_SIDE[gauge.type], gauge.role)
    least, most, worn = (convert(end, own.unit, unit) for end in (own.least, own.most, own.worn))
    found = GaugeLimits(least, most, worn, unit, own.source)
    if not gauge.wear_limit:
        return found
    check_wear_limit(gauge.type, float(least), float(most), gauge.wear_limit)
    source = f"{own.source.partition(';')[0]}; wear limit {TYPED}"
    return replace(found, worn=exact(gauge.wear_limit), source=source)


def standard_limits(designation: str, side: Side | str | None, role: Role) -> GaugeLimits:
    """Of the plug for an internal thread, or the ring for an external one.

    >>> print(standard_limits("M8-6H", None, Role.GO))
    new 7.1945 to 7.2055 mm, worn out past 7.1825
    """
    read = read_typed(designation, side)
    if read.standard not in (METRIC, UNIFIED):
        raise _not_carried(designation, "they follow only from metric and Unified designations")
    thread = read.limits(read.only_thread(), Conditions(read.default_stage))
    if not (thread.pitch_diameter.min and thread.pitch_diameter.max):
        raise _not_carried(designation, thread.lacks)
    part = exact(thread.pitch_diameter.min), exact(thread.pitch_diameter.max)
    return (_iso_1502 if read.standard is METRIC else _class_x)(thread, role, *part)


def _iso_1502(thread: Limits, role: Role, low: Decimal, high: Decimal) -> GaugeLimits:
    for cells in read_table(__file__, "iso1502_gauge_tolerances.csv"):
        row = {name.removesuffix("_um"): Decimal(cell) / 1000 for name, cell in cells.items()}
        if row["T_over"] < high - low <= row["T_upto"]:
            break
    else:
        why = f"ISO 1502 has no row for a pitch-diameter tolerance of {plain(high - low)} mm"
        raise _not_carried(thread.designation, why)
    go = role is Role.GO
    if thread.side is Side.INTERNAL:
        half = row["TPL"] / 2
        centre = low + row["ZPL"] if go else high + half
        worn = centre - row["WGO_plug" if go else "WNG_plug"]
    else:
        half = row["TR"] / 2
        centre = high - row["ZR"] if go else low - half
        worn = centre + row["WGO_ring" if go else "WNG_ring"]
    source = "ISO 1502 (figures from secondary sources)"
    return GaugeLimits(centre - half, centre + half, worn, Unit.MM, source)


def _class_x(thread: Limits, role: Role, low: Decimal, high: Decimal) -> GaugeLimits:
    """The tolerance lies inside the part's limits, and no wear allowance is carried."""
    assert thread.basic
    assert thread.tpi
    rows = [Decimal(width) for coarse, fine, width in _CLASS_X if coarse <= thread.tpi <= fine]
    if thread.basic.major > 1 or not rows:
        why = "ASME B1.2 class X is carried only up to 1 in, for 8, 9 to 32 and 36 to 48 tpi"
        raise _not_carried(thread.designation, why)
    plug = thread.side is Side.INTERNAL
    least, most = (low, low + rows[0]) if plug == (role is Role.GO) else (high - rows[0], high)
    source = f"ASME B1.2 class X (figures from secondary sources); {_NO_ALLOWANCE}"
    return GaugeLimits(least, most, least if plug else most, Unit.IN, source)


def _not_carried(designation: str, why: str) -> InputError:
    return InputError(
        f"no gauge limits for {designation}: {why}. "
        "Type the limits and the wear limit from the gauge's certificate into the register"
    )
