"""Whether a plug or a ring is made for the thread that it was used on."""

from standards.calibration.gauge import GAUGED_SIDE, Gauge
from standards.gauges import TurnGauges
from standards.limits import Limits
from standards.verdict import GaugeFlag


def misfit(gauge: Gauge, part: Limits) -> GaugeFlag | None:
    """Classes are not compared, because one gauge may serve several."""
    if gauge.type not in GAUGED_SIDE:
        return None
    own = gauge.gauged()
    if _form(own) == _form(part) and _same_size(own, part):
        return None
    text = f"gauge {gauge.id} is a {gauge.kind} for {gauge.thread}, not for {part.designation}"
    return GaugeFlag(gauge.id, "wrong_thread", text)


def _form(thread: Limits) -> tuple[object, ...]:
    return thread.side, thread.unit, thread.pitch, thread.starts, thread.left_hand, thread.angle


def _same_size(one: Limits, other: Limits) -> bool:
    if isinstance(one.gauges, TurnGauges) and isinstance(other.gauges, TurnGauges):
        # One size's taper gauge also serves its short and straight threads.
        return abs(one.gauges.basic_diameter - other.gauges.basic_diameter) < one.pitch
    return (one.basic and one.basic.major) == (other.basic and other.basic.major)
