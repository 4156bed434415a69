"""Taper gauges, read as turns past basic or as counted turns of engagement."""

from collections.abc import Sequence
from decimal import Decimal

from standards.errors import InputError
from standards.exact import exact
from standards.gauges import TurnGauges
from standards.reading import Reading
from standards.scoring.findings import Findings, refuse_unapplied
from standards.specification import PLAN_CLAUSE, Specification
from standards.terms import Check, Element, Side
from standards.verdict import Reason
from standards.wording import turns

_UNAPPLIED = frozenset({"crest", "root", "crest_flat", "root_flat", "taper"})
_COUNTED = {gauge: f"{gauge}_engaged" for gauge in (Check.L1, Check.L2, Check.L3)}
_GAUGE = {Side.EXTERNAL: "ring", Side.INTERNAL: "plug"}
# An assumed count disagrees a little with the standard's own example. These turns pass by both.
_SURE_PAST_BASIC = Decimal("0.5")
_SURE_OFF_L1 = Decimal("0.25")


def examine(reading: Reading, spec: Specification, piece: Sequence[Reading]) -> Findings:
    gauges = _gauges(reading, spec)
    known_count = reading.l1_basic or spec.plan.l1_basic
    count = exact(known_count) if known_count else gauges.assumed_count
    found = Findings(demands=gauges.checks, band=spec.bands[Element.PITCH])

    if (l1 := _past_basic(reading, Check.L1, count)) is not None:
        _judge_l1(l1, found, spec, gauges)
        if reading.l1_engaged is not None and not known_count:
            _note_assumed_count(found, gauges, sure=l1 <= _SURE_PAST_BASIC)

    second = gauges.second
    if second and (stop := _past_basic(reading, second, count + gauges.second_further)) is not None:
        _refuse_implausible(second, stop, gauges)
        found.checks[second], found.needs = None, (Check.L1,)
        for other in piece:
            _correlate(reading, other, found, spec, gauges)
    return found


def _correlate(
    reading: Reading, with_l1: Reading, found: Findings, spec: Specification, gauges: TurnGauges
) -> None:
    """Judge the second gauge by where L1 stopped on this part, if `with_l1` says where."""
    assert gauges.second is not None
    known_count = with_l1.l1_basic or reading.l1_basic or spec.plan.l1_basic
    count = exact(known_count) if known_count else gauges.assumed_count
    l1 = _past_basic(with_l1, Check.L1, count)
    stop = _past_basic(reading, gauges.second, count + gauges.second_further)
    if l1 is None or stop is None:
        return
    found.checks[gauges.second] = _taper_fault(gauges.second, stop - l1, gauges)
    counted = with_l1.l1 is None or getattr(reading, gauges.second) is None
    if counted and not known_count:
        _note_assumed_count(found, gauges, sure=abs(stop - l1) <= _SURE_OFF_L1)


def _note_assumed_count(found: Findings, gauges: TurnGauges, *, sure: bool) -> None:
    note = f"the L1 gauge's basic count is assumed to be {turns(gauges.assumed_count)} (inferred)"
    if note not in found.notes:
        found.notes += (note,)
    if not sure:
        text = "too near a limit for an assumed count: give l1_basic, the gauge's basic count"
        found.doubts = (Reason("missing_check", text, gauges.clause),)


def _gauges(reading: Reading, spec: Specification) -> TurnGauges:
    gauges, thread = spec.limits.gauges, spec.limits.designation
    if not isinstance(gauges, TurnGauges):
        raise InputError(f"{thread} is not gauged in turns: use GO and NOT GO, wires or a diameter")
    refuse_unapplied(reading, _UNAPPLIED)
    for gauge, counted in _COUNTED.items():
        if gauge not in gauges.checks and not reading.model_fields_set.isdisjoint((gauge, counted)):
            takes = " and ".join(gauges.checks)
            raise InputError(f"there is no {gauge.name} gauge for {thread}: it takes {takes}")
    return gauges


def _past_basic(reading: Reading, gauge: Check, basic_count: Decimal) -> Decimal | None:
    if (past := getattr(reading, gauge)) is not None:
        return exact(past)
    if (engaged := getattr(reading, _COUNTED[gauge])) is not None:
        return exact(engaged) - basic_count
    return None


def _refuse_implausible(gauge: Check, past: Decimal, gauges: TurnGauges) -> None:
    # On a taper of 1 in 16, one pitch of diameter is 16 turns.
    if not gauges.least - 16 <= past <= gauges.most + 16:
        raise InputError(
            f"{gauge.name} {turns(past)} from basic is more than one pitch of diameter outside "
            "the limits: wrong part or gauge?"
        )


def _judge_l1(past: Decimal, found: Findings, spec: Specification, gauges: TurnGauges) -> None:
    _refuse_implausible(Check.L1, past, gauges)
    band = spec.bands[Element.PITCH]
    found.pitch_diameter = gauges.diameter(past)
    found.checks[Check.L1] = None
    if band.clause == PLAN_CLAUSE:
        found.checks[Check.L1] = band.fault(found.pitch_diameter)
        found.notes = ("pitch diameter is the functional size from turns",)
        return
    found.notes = ("judged in turns; the diameters are functional size and the turn limits",)
    if not gauges.least <= past <= gauges.most:
        large = (past > 0) == (gauges.side is Side.INTERNAL)
        went = f"goes {turns(past)} past basic" if past > 0 else f"stops {turns(past)} short"
        text = f"L1 {_GAUGE[gauges.side]} {went}: part is {'large' if large else 'small'}"
        found.checks[Check.L1] = Reason("oversize" if large else "undersize", text, gauges.clause)


def _taper_fault(gauge: Check, beyond_l1: Decimal, gauges: TurnGauges) -> Reason | None:
    if abs(beyond_l1) <= gauges.second_tolerance:
        return None
    way = "past" if beyond_l1 > 0 else "short of"
    text = (
        f"{gauge.name} {_GAUGE[gauges.side]} stops {turns(beyond_l1)} {way} where L1 puts it, "
        f"more than {turns(gauges.second_tolerance)}: wrong taper, or too little full thread"
    )
    return Reason("taper", text, gauges.clause)
