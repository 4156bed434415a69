"""The readings that a gauge let through, those of pieces that await another check among them."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Row, Select, select

from db.listing import Selection
from db.tables import features, is_void, plan_revisions, reading_gauges, readings
from standards.gauge_ids import NamedGauges, spellings
from standards.plan import FeaturePlan
from standards.terms import Result


def passed_naming(
    connection: Connection, gauge: str, since: datetime | None, until: datetime | None
) -> Iterator[Row[Any]]:
    query = _passed(since, until).join(
        reading_gauges, reading_gauges.c.reading_seq == readings.c.seq
    )
    # A reading that came before its gauge was registered is stored under its own spelling.
    named = spellings(gauge, connection.scalars(select(reading_gauges.c.gauge).distinct()))
    yield from connection.execute(query.where(reading_gauges.c.gauge.in_(named)))


def passed_under(
    connection: Connection,
    feature_id: int,
    revision: int,
    since: datetime | None,
    until: datetime | None,
) -> Iterator[Row[Any]]:
    """Those scored by one revision of a plan, with what was sent."""
    query = _passed(since, until).add_columns(readings.c.sent)
    yield from connection.execute(
        query.where(readings.c.feature_id == feature_id, readings.c.plan_revision == revision)
    )


def plans_naming(connection: Connection, gauge: str) -> Iterator[tuple[int, int, NamedGauges]]:
    """Feature, revision and its gauges, for every revision that names this one."""
    query = select(plan_revisions).where(plan_revisions.c.plan.contains('"gauge"'))
    for row in connection.execute(query).all():
        named = FeaturePlan.model_validate_json(row.plan).gauge
        if named and spellings(gauge, named.making(dict(named.by_check))):
            yield row.feature_id, row.revision, named


def _passed(since: datetime | None, until: datetime | None) -> Select[Any]:
    return (
        select(features.c.part, readings.c.lot, readings.c.serial, readings.c.time)
        .select_from(readings.join(features))
        .where(readings.c.result != Result.FAIL.value, ~is_void)
        .where(*Selection(since=since, until=until).conditions())
        .execution_options(yield_per=5000)
    )
