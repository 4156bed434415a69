"""The form of a Dryseal thread: its crest, its root and its measured taper."""

from collections.abc import Sequence
from decimal import Decimal

from standards.errors import InputError
from standards.exact import RESOLUTION, exact
from standards.gauges import FLAT_OF, TAPER_LIMITS, TurnGauges
from standards.reading import Reading, StepPair
from standards.scoring.findings import Findings
from standards.scoring.lengths import implausible, length
from standards.specification import Specification
from standards.terms import Check, Side
from standards.verdict import Reason
from standards.wording import either, plain

_PAIRS = {StepPair.MN: "MN and MNt", StepPair.B: "B and Bt", StepPair.MX: "MX and MXt"}
_SIZES = {StepPair.MN: "small", StepPair.B: "basic", StepPair.MX: "large"}
_ZONES_NOTE = "L1 picks the pair of steps, with zones that split at ±⅓ turn (second-hand)"
_STEEPEST = Decimal("0.25")  # beyond this, the figure is in inches per foot or in degrees


def examine(
    reading: Reading,
    spec: Specification,
    piece: Sequence[Reading],
    l1: Decimal | None,
    found: Findings,
) -> None:
    """Add to `found`. `l1` is where L1 stopped on this piece, in turns past basic, if known."""
    gauges = spec.limits.gauges
    assert isinstance(gauges, TurnGauges)
    for place, flat in FLAT_OF.items():
        if getattr(reading, flat) is not None:
            found.checks[flat] = _flat_fault(place, reading, spec, gauges)
        if (pair := getattr(reading, place)) is None:
            continue
        if not gauges.six_step:
            raise InputError(f"6-step gauges do not suit {spec.limits.designation}: give {flat}")
        if any(getattr(other, flat) is not None for other in piece):
            found.checks[place] = None
            found.note(f"the measured {place} flat overrules the 6-step gauge")
        else:
            found.checks[place] = _step_fault(place, pair, l1, found, gauges)
            found.needs, found.overrulable = (Check.L1,), True
    if reading.taper is not None:
        found.checks[Check.TAPER] = _taper_fault(exact(reading.taper), spec, gauges)
    if listed := spec.plan.checks:
        waived = [each for each in gauges.form_checks if {each, FLAT_OF[each]}.isdisjoint(listed)]
        if waived:
            found.note(f"the plan's checks leave out the {either(waived, 'and')} of NPTF-2")


def _flat_fault(
    place: Check, reading: Reading, spec: Specification, gauges: TurnGauges
) -> Reason | None:
    flat, pitch, unit = FLAT_OF[place], exact(spec.limits.pitch), spec.limits.unit
    width = length(getattr(reading, flat), reading, spec)
    if width > pitch:
        raise implausible(flat, reading, spec, pitch.__ge__, "is wider than one pitch")
    least, most = gauges.flats[flat]
    if least <= width <= most:
        return None
    beyond, limit = ("over the maximum", most) if width > most else ("under the minimum", least)
    excess = max(abs(width - limit), RESOLUTION[unit]).quantize(RESOLUTION[unit])
    text = f"{place} flat {plain(excess, 4)} {unit} {beyond} {limit}"
    return Reason(place.value, text, gauges.form_clause)


def _step_fault(
    place: Check, pair: StepPair, l1: Decimal | None, found: Findings, gauges: TurnGauges
) -> Reason | None:
    if pair is StepPair.NONE:
        wrong = "no pair of steps"
    elif l1 is None:
        return None
    else:
        found.note(_ZONES_NOTE)
        if pair is (due := _due_pair(l1, gauges.side)):
            return None
        wrong = f"{_PAIRS[pair]}, but a {_SIZES[due]} part belongs between {_PAIRS[due]}"
    text = f"{place} gauge: the face lies between {wrong}; a measured flat would overrule this"
    return Reason(place.value, text, gauges.form_clause)


def _due_pair(l1: Decimal, side: Side) -> StepPair:
    if abs(l1) * 3 <= 1:
        return StepPair.B
    return StepPair.MX if (l1 > 0) == (side is Side.INTERNAL) else StepPair.MN


def _taper_fault(taper: Decimal, spec: Specification, gauges: TurnGauges) -> Reason | None:
    if gauges.straight:
        raise InputError(f"{spec.limits.designation} is a straight thread: it has no taper")
    if abs(taper) > _STEEPEST:
        raise InputError(f"taper {taper:.12g} is not diameter per length, where 1 in 16 is 0.0625")
    least, most = TAPER_LIMITS
    if least <= taper <= most:
        return None
    fault = "steep" if taper > most else "shallow"
    text = f"taper {taper:.12g} on diameter is too {fault}: the limits are {least} to {most}"
    return Reason("taper", text, f"{gauges.standard}, taper")
