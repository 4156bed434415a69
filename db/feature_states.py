"""What the monitor last found for each feature, so that an overview needs no study."""

import json
from dataclasses import asdict, dataclass
from datetime import datetime

from sqlalchemy import Connection, select

from db.tables import feature_states


@dataclass(frozen=True)
class FeatureState:
    feature_id: int
    result: str | None  # of the reading taken last
    time: datetime | None
    cpk: float | None
    parts_left: float | None
    drifting: bool
    sparkline: tuple[float, ...]  # the last pitch diameters, oldest first


def save_state(connection: Connection, state: FeatureState) -> None:
    row = asdict(state) | {"sparkline": json.dumps(state.sparkline)}
    update = feature_states.update().where(feature_states.c.feature_id == state.feature_id)
    if not connection.execute(update.values(row)).rowcount:
        connection.execute(feature_states.insert(), row)


def all_states(connection: Connection) -> dict[int, FeatureState]:
    """By feature id. A feature that has never been gauged has none."""
    states = {}
    for row in connection.execute(select(feature_states)):
        fields = row._asdict()
        fields["sparkline"] = tuple(json.loads(row.sparkline))
        states[row.feature_id] = FeatureState(**fields)
    return states
