"""How every feature stands, most urgent first: from stored states, with no study."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Connection

from dashboards.summary import rounded_parts
from db.alarms import AlarmSelection, list_alarms
from db.feature_states import SPARKLINE, FeatureState, all_states, latest_results, outdated_states
from db.plans import StoredPlan, current_plans
from db.series import Sort, end_stage, latest_points
from spc.service.monitor.changes import AlarmKind
from spc.service.points import outcome, pieces
from spc.service.record import baseline_in_force
from standards.scoring import ChartLimits, chart_limits
from standards.specification import specification
from standards.terms import Result, Stage

Alarm = dict[str, Any]

# The gravest first.
ALARM_NAMES: dict[str, str] = {
    AlarmKind.OUT_OF_TOLERANCE: "Out of tolerance",
    AlarmKind.TOOL_WORN: "Tool wear",
    AlarmKind.FAILURES_RISING: "Failures rising",
    AlarmKind.RULE_BROKEN: "Out of control",
    AlarmKind.CAPABILITY_LOW: "Low capability",
}
_GRAVITY = {kind: rank for rank, kind in enumerate(ALARM_NAMES)}
_MOST_ALARMS = 10_000


@dataclass(frozen=True)
class Standing:
    stored: StoredPlan
    state: FeatureState | None  # None until it has a reading
    limits: ChartLimits
    alarms: list[Alarm]
    awaited: bool  # its Cpk and parts left are still to be worked out

    @property
    def parts_left(self) -> int | None:
        left = self.state.parts_left if self.state else None
        return None if left is None else rounded_parts(left)

    @property
    def low_cpk(self) -> bool:
        cpk = self.state.cpk if self.state else None
        return cpk is not None and cpk < self.stored.plan.alarm_cpk

    def urgency(self) -> tuple[float, ...]:
        """Lower is more urgent."""
        state = self.state or FeatureState(self.stored.feature_id, None, None)
        ranks = [_GRAVITY.get(alarm["kind"], len(_GRAVITY)) for alarm in self.alarms]
        return (
            0 if state.result == Result.FAIL else min(ranks, default=math.inf),
            all(alarm["acknowledged"] for alarm in self.alarms),
            math.inf if state.parts_left is None else state.parts_left,
            not self.low_cpk,
            self.stored.approved,
            state.time is None,
            math.inf if state.cpk is None else state.cpk,
        )


def open_alarms(
    connection: Connection, part: str | None = None, feature: str | None = None
) -> list[Alarm]:
    """The gravest first."""
    found = list_alarms(connection, AlarmSelection(part, feature, open=True), 0, _MOST_ALARMS).items
    return sorted(found, key=lambda alarm: _GRAVITY.get(alarm["kind"], len(_GRAVITY)))


def standings(connection: Connection, alarms: list[Alarm]) -> list[Standing]:
    states, outdated = all_states(connection), outdated_states(connection)
    latest = latest_results(connection)
    raised = defaultdict(list)
    for alarm in alarms:
        raised[alarm["part"], alarm["feature"]].append(alarm)
    found = []
    for stored in current_plans(connection):
        id_, plan = stored.feature_id, stored.plan
        state, awaited = None, False
        if id_ in latest:
            seq, result, time = latest[id_]
            kept = None if id_ in outdated else states.get(id_)
            state, awaited = kept or FeatureState(id_, result, time), kept is None
            if (state.seen or 0) < seq or state.time != time:
                state = _caught_up(connection, stored, replace(state, result=result, time=time))
        limits = chart_limits(plan, Stage(state.stage) if state and state.stage else None)
        found.append(Standing(stored, state, limits, raised[plan.part, plan.feature], awaited))
    return sorted(found, key=Standing.urgency)


def _caught_up(connection: Connection, stored: StoredPlan, state: FeatureState) -> FeatureState:
    """With the readings that the monitor has not reached yet."""
    planned = specification(stored.plan).stage
    unstated = planned or Stage.AFTER_COATING
    stage = Stage(state.stage or planned or end_stage(connection, stored.feature_id) or unstated)
    first = baseline_in_force(connection, stored).first_revision if stored.revision > 1 else 1
    sort = Sort(stored.feature_id, chart_limits(stored.plan).unit, stage, stage is unstated, first)
    measured = pieces(latest_points(connection, sort, SPARKLINE))
    gauged = [] if measured else latest_points(connection, sort._replace(unit=None), SPARKLINE)
    return replace(
        state,
        sparkline=tuple(piece.pitch_diameter or 0.0 for piece in measured),
        outcomes=tuple(map(outcome, pieces(gauged))),
        stage=stage.value,
    )
