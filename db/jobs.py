"""Each station's job, as it was set. Its steps are not stored: they follow the plan."""

import secrets
from typing import Any

from sqlalchemy import Connection, Row, func, select

from db.tables import features, jobs

# Revisions only rise, so their sum changes whenever the part's plan does.
_PLAN_EDITION = select(func.sum(features.c.revision)).where(features.c.part == jobs.c.part)
_EDITIONS = select(jobs.c.station, jobs.c.id, _PLAN_EDITION.scalar_subquery())


def put_job(connection: Connection, station: str, part: str, assignment: str) -> None:
    values = {"id": secrets.token_hex(8), "part": part, "assignment": assignment}
    if not connection.execute(jobs.update().where(jobs.c.station == station), values).rowcount:
        connection.execute(jobs.insert(), values | {"station": station})


def blank_job(connection: Connection, station: str) -> None:
    connection.execute(
        jobs.update().where(jobs.c.station == station).values(part=None, assignment=None)
    )


def job_row(connection: Connection, station: str) -> Row[Any] | None:
    query = select(jobs).where(jobs.c.station == station, jobs.c.part.is_not(None))
    return connection.execute(query).first()


def job_editions(connection: Connection) -> dict[str, object]:
    """For each station that has ever had a job, a value that changes with the job or its plan."""
    return {station: edition for station, *edition in connection.execute(_EDITIONS)}
