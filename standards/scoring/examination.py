"""One reading against its plan: is it of this thread, and what does its kind find?"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from standards.catalog import Designation, read_designation
from standards.errors import InputError
from standards.gauges import TurnGauges
from standards.plan import FeaturePlan
from standards.reading import Reading
from standards.scoring import diameter, go_nogo, turns, wires
from standards.scoring.findings import Findings
from standards.scoring.near_limit import weigh_uncertainty
from standards.specification import Specification, specification
from standards.terms import Acceptance, Check, Kind, Stage
from standards.wording import shown

# Each takes a reading and the readings judged together with it, itself among them.
_EXAMINERS: dict[Kind, Callable[[Reading, Specification, Sequence[Reading]], Findings]] = {
    Kind.GO_NOGO: go_nogo.examine,
    Kind.WIRES: wires.examine,
    Kind.TURNS: turns.examine,
    Kind.DIAMETER: diameter.examine,
}


def examine(reading: Reading, spec: Specification, piece: Sequence[Reading]) -> Findings:
    found = _EXAMINERS[reading.kind](reading, spec, piece)
    plan = spec.plan
    if reading.uncertainty or plan.uncertainty or plan.acceptance is not Acceptance.SIMPLE:
        weigh_uncertainty(found, reading, spec)
    return found


def _check_drawing(named: Designation, spec: Specification) -> None:
    """Gauge limits that only the reading knows would otherwise be ignored."""
    for drawn in named.drawing:
        gauges = specification(spec.plan, drawn.stage or Stage.AFTER_COATING).limits.gauges
        assert isinstance(gauges, TurnGauges)
        planned = gauges.drawn_l1 if drawn.gauge is Check.L1 else gauges.drawn_second
        if not planned or replace(planned, stage=drawn.stage) != drawn:
            raise InputError(f"the plan does not have these {drawn.gauge.name} limits: {drawn}")


def specification_for(reading: Reading, plan: FeaturePlan) -> Specification:
    """The plan at the reading's stage. InputError if the reading contradicts the plan."""
    return adapted_to(reading, specification(plan))


def adapted_to(reading: Reading, spec: Specification) -> Specification:
    """`specification_for`, given the plan's own specification."""
    plan, thread, stage = spec.plan, spec.thread, reading.stage
    if reading.side and reading.side is not thread.side:
        raise InputError(f"side is {reading.side}, but the plan has {thread.designation}")
    if reading.thread and reading.thread != plan.thread:
        named = read_designation(reading.thread)
        if thread not in named.threads:
            raise InputError(
                f"thread {shown(reading.thread)} contradicts the plan, "
                f"which has {thread.designation}"
            )
        if named.drawing:
            _check_drawing(named, spec)
        stage = stage or named.default_stage
    return specification(plan, stage) if stage and stage is not spec.stage else spec
