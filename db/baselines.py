"""A feature's baselines, their frozen limits and its excluded points."""

from datetime import UTC, datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, Table, bindparam, func, select

from db import audit
from db.sequence import take_numbers
from db.tables import baselines, exclusions, frozen_limits, plan_revisions, readings
from standards.plan import FeaturePlan

_LAST_ACTS = select(
    *(
        select(func.max(acts.c.seq))
        .where(acts.c.feature_id == bindparam("feature"))
        .scalar_subquery()
        for acts in (baselines, frozen_limits, exclusions)
    )
)


class Baseline(NamedTuple):
    seq: int | None  # None until it is recorded
    plan_revision: int
    first_revision: int
    since: datetime | None
    time: datetime
    author: str
    reason: str


class Limits(NamedTuple):
    center: float
    sigma: float
    resolution: float | None
    points: int  # in the baseline
    until: datetime | None  # when its last reading was taken


class Revision(NamedTuple):
    number: int
    time: datetime
    author: str
    plan: FeaturePlan


def last_act(connection: Connection, feature_id: int) -> int | None:
    """The number of its newest baseline, frozen limits or exclusion."""
    seqs = connection.execute(_LAST_ACTS, {"feature": feature_id}).one()
    return max(filter(None, seqs), default=None)


def newest_baseline(connection: Connection, feature_id: int) -> Baseline | None:
    query = select(*(baselines.c[name] for name in Baseline._fields))
    query = query.where(baselines.c.feature_id == feature_id).order_by(baselines.c.seq.desc())
    row = connection.execute(query.limit(1)).first()
    return Baseline(*row) if row else None


def revisions(connection: Connection, feature_id: int, first: int, last: int) -> list[Revision]:
    column = plan_revisions.c
    query = select(column.revision, column.time, column.author, column.plan)
    query = query.where(column.feature_id == feature_id, column.revision.between(first, last))
    return [
        Revision(number, time, author, FeaturePlan.model_validate_json(plan))
        for number, time, author, plan in connection.execute(query.order_by(column.revision))
    ]


def limits_after(
    connection: Connection, feature_id: int, seq: int
) -> dict[tuple[str, str], Limits]:
    """The newest limits of each chart and stage that were frozen after a baseline began."""
    column = frozen_limits.c
    query = select(column.chart, column.stage, *(column[name] for name in Limits._fields))
    query = query.where(column.feature_id == feature_id, column.seq > seq).order_by(column.seq)
    return {(chart, stage): Limits(*rest) for chart, stage, *rest in connection.execute(query)}


def excluded_readings(connection: Connection, feature_id: int) -> frozenset[tuple[str, str]]:
    """By station and id."""
    query = select(exclusions.c.station, exclusions.c.reading, exclusions.c.excluded)
    query = query.where(exclusions.c.feature_id == feature_id).order_by(exclusions.c.seq)
    newest = {(station, id_): excluded for station, id_, excluded in connection.execute(query)}
    return frozenset(name for name, excluded in newest.items() if excluded)


def latest_exclusions(connection: Connection, feature_id: int, most: int) -> list[Row[Any]]:
    """Made or undone, newest first. Each has its reading's `reading_seq` and the time `taken`."""
    named = (readings.c.station == exclusions.c.station) & (readings.c.id == exclusions.c.reading)
    query = select(exclusions, readings.c.seq.label("reading_seq"), readings.c.time.label("taken"))
    query = query.join(readings, named).where(exclusions.c.feature_id == feature_id)
    return list(connection.execute(query.order_by(exclusions.c.seq.desc()).limit(most)))


def add_baseline(connection: Connection, feature_id: int, baseline: Baseline) -> None:
    before = None
    if old := newest_baseline(connection, feature_id):
        frozen = limits_after(connection, feature_id, old.seq or 0)
        before = _start(old) | {
            f"{chart} limits, {stage}": {"center": limits.center, "sigma": limits.sigma}
            for (chart, stage), limits in frozen.items()
        }
    _add(connection, baselines, feature_id, **baseline._asdict())
    audit.record(
        connection,
        who=baseline.author,
        action="baseline",
        subject=audit.feature_subject(connection, feature_id),
        before=before,
        after=_start(baseline),
        why=baseline.reason,
    )


def add_limits(
    connection: Connection, feature_id: int, chart: str, stage: str, limits: Limits
) -> None:
    _add(connection, frozen_limits, feature_id, chart=chart, stage=stage, **limits._asdict())


def add_exclusion(
    connection: Connection,
    feature_id: int,
    station: str,
    reading: str,
    *,
    excluded: bool,
    who: str,
    why: str,
) -> None:
    act = {"excluded": excluded, "author": who, "reason": why}
    _add(connection, exclusions, feature_id, station=station, reading=reading, **act)
    audit.record(
        connection,
        who=who,
        action="exclusion" if excluded else "inclusion",
        subject=audit.reading_subject(station, reading),
        before={"excluded": not excluded},
        after={"excluded": excluded},
        why=why,
    )


def history(connection: Connection, feature_id: int) -> dict[str, list[dict[str, Any]]]:
    """Every record of a feature, oldest first, in the types of JSON."""
    found = {}
    for name, table in (
        ("baselines", baselines),
        ("limits", frozen_limits),
        ("exclusions", exclusions),
    ):
        query = select(table).where(table.c.feature_id == feature_id).order_by(table.c.seq)
        found[name] = [
            {
                str(key): value.isoformat() if isinstance(value, datetime) else value
                for key, value in row.items()
                if key != "feature_id"
            }
            for row in connection.execute(query).mappings()
        ]
    return found


def _start(baseline: Baseline) -> dict[str, Any]:
    return {"plan_revision": baseline.plan_revision, "since": baseline.since}


def _add(connection: Connection, table: Table, feature_id: int, **fields: Any) -> None:
    own = {"seq": take_numbers(connection, 1)[0], "feature_id": feature_id}
    connection.execute(table.insert().values({"time": datetime.now(UTC)} | fields | own))
