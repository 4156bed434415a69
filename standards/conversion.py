"""A thread's limits in the other unit."""

from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from standards.exact import convert, exact
from standards.limits import Limits, Range
from standards.profile import Profile
from standards.terms import Unit

_MORE_DECIMALS = {Unit.MM: -1, Unit.IN: 2}


def in_unit(limits: Limits, unit: Unit) -> Limits:
    """Not rounded, for working on. Turn gauges and notes keep the standard's unit."""
    if unit is limits.unit:
        return limits

    def length(figure: Decimal) -> Decimal:
        return convert(figure, limits.unit, unit)

    def ends(each: Range) -> Range:
        return Range.of(*(length(exact(end)) if end else None for end in (each.min, each.max)))

    basic = limits.basic
    if basic:
        diameters = (basic.major, basic.pitch_diameter, basic.minor)
        d, d2, d1, h3, h1 = map(length, (*diameters, basic.external_depth, basic.internal_depth))
        basic = Profile(d, d2, d1, h3, h1, basic.clause)
    return replace(
        limits,
        unit=unit,
        decimals=limits.decimals + _MORE_DECIMALS[unit],
        pitch=float(length(exact(limits.pitch))),
        major=ends(limits.major),
        pitch_diameter=ends(limits.pitch_diameter),
        minor=ends(limits.minor),
        basic=basic,
    )


def converted(limits: Limits, unit: Unit) -> Limits:
    """Rounded inward, so that whatever lies within these limits lies within the standard's."""
    if unit is limits.unit:
        return limits
    found = in_unit(limits, unit)

    def ends(each: Range) -> Range:
        least, most = (exact(end) if end else None for end in (each.min, each.max))
        return inward(least, most, found.decimals)

    return replace(
        found,
        major=ends(found.major),
        pitch_diameter=ends(found.pitch_diameter),
        minor=ends(found.minor),
        notes=(*found.notes, f"limits converted to {unit} and rounded inward"),
    )


def inward(least: Decimal | None, most: Decimal | None, decimals: int) -> Range:
    """
    >>> inward(Decimal("5.40766"), Decimal("5.50672"), 3)
    Range(min=5.408, max=5.506)
    """
    step = Decimal(10) ** -decimals
    return Range.of(
        least and least.quantize(step, ROUND_CEILING), most and most.quantize(step, ROUND_FLOOR)
    )
