"""What the monitor last found for each feature, so that an overview needs no study."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, exists, or_, select

from db.bulk import insert_rows
from db.tables import baselines, exclusions, feature_states, features, is_void, readings

SPARKLINE = 30
_LISTS = ("sparkline", "outcomes")


@dataclass(frozen=True)
class FeatureState:
    feature_id: int
    result: str | None  # of the reading taken last
    time: datetime | None
    cpk: float | None = None
    parts_left: float | None = None
    drifting: bool = False
    sparkline: tuple[float, ...] = ()  # the last pitch diameters, oldest first
    outcomes: tuple[str, ...] = ()  # of the last checks that gave no diameter
    stage: str | None = None
    plan_revision: int | None = None
    seen: int | None = None  # the newest record when this was worked out


def save_states(connection: Connection, states: Sequence[FeatureState]) -> None:
    """All in one step, because readings wait while the monitor writes."""
    rows = {
        state.feature_id: vars(state) | {name: json.dumps(getattr(state, name)) for name in _LISTS}
        for state in states
    }
    if rows:
        connection.execute(feature_states.delete().where(feature_states.c.feature_id.in_(rows)))
        insert_rows(connection, feature_states, list(rows.values()))


def all_states(connection: Connection) -> dict[int, FeatureState]:
    """By feature id. A feature that has never been gauged has none."""
    states = {}
    for row in connection.execute(select(feature_states)):
        fields = row._asdict()
        fields |= {name: tuple(json.loads(fields[name] or "[]")) for name in _LISTS}
        states[row.feature_id] = FeatureState(**fields)
    return states


def outdated_states(connection: Connection) -> dict[int, tuple[str, str]]:
    """Part and feature, by id, where a revision, baseline or exclusion is newer than the state."""
    state = feature_states.c
    acts = (
        exists().where(table.c.feature_id == state.feature_id, table.c.seq > state.seen)
        for table in (baselines, exclusions)
    )
    query = select(features.c.id, features.c.part, features.c.feature).join(feature_states)
    query = query.where(or_(state.plan_revision.is_distinct_from(features.c.revision), *acts))
    return {id_: (part, feature) for id_, part, feature in connection.execute(query)}


def latest_results(connection: Connection) -> dict[int, tuple[int, str, datetime]]:
    """The number, result and time of each feature's reading taken last, by feature id."""
    last = select(readings.c.seq).where(readings.c.feature_id == features.c.id, ~is_void)
    last = last.order_by(readings.c.time.desc(), readings.c.seq.desc()).limit(1)
    found = readings.alias("found")
    query = select(features.c.id, found.c.seq, found.c.result, found.c.time).join_from(
        features, found, found.c.seq == last.correlate(features).scalar_subquery()
    )
    return {id_: (seq, result, time) for id_, seq, result, time in connection.execute(query)}
