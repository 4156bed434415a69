"""Taper gauges, read as turns past basic or as counted turns of engagement."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from standards.band import band
from standards.errors import InputError
from standards.exact import exact
from standards.gauges import TAPER_GAUGE, TURNS_PER_PITCH, TurnGauges
from standards.limits import Range
from standards.reading import Reading
from standards.scoring import pipe_form
from standards.scoring.findings import Findings
from standards.specification import PLAN_CLAUSE, Specification
from standards.terms import Check, Element, Side
from standards.verdict import Reason
from standards.wording import turns

_COUNTED = {gauge: f"{gauge}_engaged" for gauge in (Check.L1, Check.L2, Check.L3)}
# An assumed count may be out either way by as much as it differs from the standard's own example.
_L1_DOUBT = Decimal("0.5")
_SECOND_DOUBT = Decimal("0.25")


@dataclass(frozen=True)
class _Stop:
    """Where a gauge stopped on the part."""

    past: Decimal  # turns past basic
    counted: bool
    count: Decimal | None  # the L1 gauge's basic count, if it is known


def examine(reading: Reading, spec: Specification, piece: Sequence[Reading]) -> Findings:
    gauges = _gauges(reading, spec)
    _refuse_implausible(reading, spec, gauges)
    found = Findings(demands=gauges.checks, band=spec.bands[Element.PITCH])
    with_l1 = next((other for other in piece if _holds(other, Check.L1)), reading)
    count = _known_count(spec, with_l1, reading)
    l1 = _stop(with_l1, Check.L1, count, gauges)

    if l1 and with_l1 is reading:
        _judge_l1(l1, found, spec, gauges)
    if gauges.second and (second := _stop(reading, gauges.second, count, gauges)):
        found.checks[gauges.second], found.needs = None, (Check.L1,)
        if l1:
            _correlate(gauges.second, second, l1, found, gauges)
    pipe_form.examine(reading, spec, piece, l1.past if l1 else None, found)
    return found


def _holds(reading: Reading, gauge: Check) -> bool:
    return getattr(reading, gauge) is not None or getattr(reading, _COUNTED[gauge]) is not None


def _gauges(reading: Reading, spec: Specification) -> TurnGauges:
    gauges, thread = spec.limits.gauges, spec.limits.designation
    if not isinstance(gauges, TurnGauges):
        raise InputError(f"{thread} is not gauged in turns: use GO and NOT GO, wires or a diameter")
    for gauge in _COUNTED:
        if gauge not in gauges.checks and _holds(reading, gauge):
            takes = f"l1 and {gauges.second}" if gauges.second else "l1 alone"
            raise InputError(f"there is no {gauge.name} gauge for {thread}: it takes {takes}")
    return gauges


def _stop(
    reading: Reading, gauge: Check, count: Decimal | None, gauges: TurnGauges
) -> _Stop | None:
    if not _holds(reading, gauge):
        return None
    engaged = getattr(reading, _COUNTED[gauge])
    if engaged is None:
        past = exact(getattr(reading, gauge))
    else:
        further = 0 if gauge is Check.L1 else gauges.second_further
        past = exact(engaged) - (count or gauges.assumed_count) - further
    return _Stop(past, engaged is not None, count)


def _known_count(spec: Specification, *readings: Reading) -> Decimal | None:
    counts = (*(reading.l1_basic for reading in readings), spec.plan.l1_basic)
    return next((exact(count) for count in counts if count), None)


def _refuse_implausible(reading: Reading, spec: Specification, gauges: TurnGauges) -> None:
    least, most = gauges.least - TURNS_PER_PITCH, gauges.most + TURNS_PER_PITCH
    for gauge in _COUNTED:
        stop = _stop(reading, gauge, _known_count(spec, reading), gauges)
        if stop and not least <= stop.past <= most:
            raise InputError(
                f"{gauge.name} {turns(stop.past)} from basic is more than one pitch of diameter "
                "outside the limits: wrong part or gauge?"
            )


def _judge_l1(l1: _Stop, found: Findings, spec: Specification, gauges: TurnGauges) -> None:
    assert found.band is not None
    found.pitch_diameter = gauges.diameter(l1.past)
    if found.band.clause == PLAN_CLAUSE:
        found.checks[Check.L1] = found.band.fault(found.pitch_diameter)
        found.note("pitch diameter is the functional size from turns")
        assert found.band.least is not None and found.band.most is not None
        room = min(found.pitch_diameter - found.band.least, found.band.most - found.pitch_diameter)
        room /= gauges.diameter_per_turn
    else:
        least, most = gauges.l1_window(l1.count)
        room = min(l1.past - least, most - l1.past)
        found.checks[Check.L1] = _size_fault(l1, l1.past > most, gauges) if room < 0 else None
        diameters = Range.of(*gauges.diameters(l1.count))
        found.band = band(Element.PITCH, diameters, spec.limits, gauges.l1_clause)
        found.note("judged in turns; the diameters are functional size and the turn limits")
    if l1.count is None and (l1.counted or gauges.drawn_l1):
        # A count is judged against a drawing's counts as it stands; only the diameters are assumed.
        like_for_like = l1.counted and gauges.drawn_l1 is not None
        _assume_count(found, gauges, sure=like_for_like or room >= _L1_DOUBT)


def _size_fault(l1: _Stop, too_far: bool, gauges: TurnGauges) -> Reason:
    if gauges.drawn_l1:
        engaged = l1.past + (l1.count or gauges.assumed_count)
        went = f"engages {turns(max(engaged, Decimal(0)))}, but the drawing has {gauges.drawn_l1}"
    else:
        went = f"goes {turns(l1.past)} past basic" if too_far else f"stops {turns(l1.past)} short"
    large = too_far == (gauges.side is Side.INTERNAL)
    text = f"L1 {TAPER_GAUGE[gauges.side]} {went}: part is {'large' if large else 'small'}"
    return Reason("oversize" if large else "undersize", text, gauges.l1_clause)


def _correlate(gauge: Check, stop: _Stop, l1: _Stop, found: Findings, gauges: TurnGauges) -> None:
    """Judge the second gauge by where L1 stopped on this part, not by basic."""
    off = stop.past - l1.past
    if drawn := gauges.drawn_second:
        beyond = off + gauges.second_further
        room = min(beyond - drawn.least, drawn.most - beyond)
        way = "beyond" if beyond >= 0 else "short of"
        went = f"stops {turns(beyond)} {way} L1, but the drawing has {drawn}"
        like_for_like = l1.counted and stop.counted
    else:
        room = gauges.second_tolerance - abs(off)
        way = "past" if off > 0 else "short of"
        allowed = turns(gauges.second_tolerance)
        went = f"stops {turns(off)} {way} where L1 puts it, more than {allowed}"
        like_for_like = not l1.counted and not stop.counted
    if room < 0:
        name = f"{gauge.name} {TAPER_GAUGE[gauges.side]}"
        text = f"{name} {went}: wrong taper, or too little full thread"
        found.checks[gauge] = Reason("taper", text, gauges.second_clause)
    if not like_for_like:
        if gauge is Check.L2 and stop.counted != bool(drawn):
            found.note(f"L2 is taken to go {turns(gauges.second_further)} beyond L1 (inferred)")
        if l1.count is None:
            _assume_count(found, gauges, sure=room >= _SECOND_DOUBT)


def _assume_count(found: Findings, gauges: TurnGauges, *, sure: bool) -> None:
    count = turns(gauges.assumed_count)
    found.note(f"the L1 gauge's basic count is assumed to be {count} (inferred)")
    if not sure:
        text = "too near a limit for an assumed count: give l1_basic, the gauge's basic count"
        found.doubts = (Reason("missing_check", text, gauges.clause),)
