"""The lines of a card that say which gauges to use, and what each must show."""

from collections.abc import Iterator
from decimal import Decimal

from standards.conversion import inward
from standards.exact import convert
from standards.gauges import FLAT_OF, TAPER_GAUGE, TAPER_LIMITS, LimitGauges, TurnGauges
from standards.limits import Limits
from standards.terms import Check, Unit
from standards.wording import either, turns

_CHECK_NAMES = {
    **{gauge: gauge.name for gauge in (Check.GO, Check.L1, Check.L2, Check.L3)},
    **{crest: f"{crest} diameter" for crest in (Check.MAJOR, Check.MINOR)},
    Check.NOGO: "NOT GO",
}

Lines = Iterator[tuple[str, str]]


def gauge_lines(limits: Limits) -> Lines:
    if isinstance(limits.gauges, TurnGauges):
        yield from _turn_gauges(limits, limits.gauges)
    else:
        yield from _limit_gauges(limits, limits.gauges)
    names = (_CHECK_NAMES.get(check, check.value) for check in limits.gauges.checks)
    yield "Checks", either(names, "and") + " on each piece"


def _limit_gauges(limits: Limits, gauges: LimitGauges) -> Lines:
    gauge = TAPER_GAUGE[limits.side]
    yield f"GO {gauge}", f"runs the whole thread ({gauges.clause})"
    yield f"NOT GO {gauge}", f"enters at most {turns(gauges.nogo_turns)} ({gauges.clause})"
    if gauges.crest:
        yield "Plain gauges", f"on the {gauges.crest} diameter: NOT GO stops; GO (optional) passes"


def _turn_gauges(limits: Limits, gauges: TurnGauges) -> Lines:
    gauge = TAPER_GAUGE[limits.side]
    window = f"stops from {_stop(gauges.least)} to {_stop(gauges.most)}"
    yield f"L1 {gauge}", f"{gauges.drawn_l1 or window} ({gauges.l1_clause})"
    if gauges.second:
        near = f"stops within {turns(gauges.second_tolerance)} of where L1 stopped"
        rule = f"{gauges.drawn_second or near} ({gauges.second_clause})"
        yield f"{gauges.second.name} {gauge}", rule
    per_turn = convert(gauges.diameter_per_turn, Unit.IN, limits.unit)
    yield "One turn", f"{per_turn:.{limits.decimals}f} {limits.unit} of pitch diameter"
    for place in gauges.form_checks:
        least, most = (convert(end, Unit.IN, limits.unit) for end in gauges.flats[FLAT_OF[place]])
        flat, places = inward(least, most, limits.decimals - 1), limits.decimals - 1
        rule = f"flat {flat.min:.{places}f} to {flat.max:.{places}f} {limits.unit}"
        yield place.capitalize(), f"{rule}, or by 6-step gauge ({gauges.form_clause})"
    if not gauges.straight:
        yield "Taper", f"{TAPER_LIMITS[0]} to {TAPER_LIMITS[1]} on diameter ({gauges.standard})"
        yield "Judged", f"in turns; the table shows {limits.label}"


def _stop(past_basic: Decimal) -> str:
    if not past_basic:
        return "basic"
    return f"{turns(past_basic)} {'past' if past_basic > 0 else 'short of'} basic"
