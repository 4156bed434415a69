"""Each station's job, as it was set. Its steps are not stored: they follow the plan."""

import secrets
from typing import Any

from sqlalchemy import Connection, Row, func, select

from db.sequence import last_seq
from db.tables import features, jobs

# Revisions only rise, so their sum changes whenever the part's plan does.
_PLAN_EDITION = select(func.sum(features.c.revision)).where(features.c.part == jobs.c.part)
_EDITIONS = select(jobs.c.station, jobs.c.id, _PLAN_EDITION.scalar_subquery())


def put_job(connection: Connection, station: str, part: str, assignment: str) -> None:
    after = last_seq(connection)
    values = {"id": _new_id(), "part": part, "assignment": assignment, "after_seq": after}
    if not connection.execute(jobs.update().where(jobs.c.station == station), values).rowcount:
        connection.execute(jobs.insert(), values | {"station": station})


def amend_job(connection: Connection, station: str, id_: str | None, assignment: str) -> None:
    """It keeps its start. Nothing happens if the job is no longer the one with this id."""
    same = jobs.update().where(
        jobs.c.station == station, jobs.c.id == id_, jobs.c.part.is_not(None)
    )
    connection.execute(same.values(id=_new_id(), assignment=assignment))


def _new_id() -> str:
    return secrets.token_hex(8)


def job_rows(connection: Connection) -> list[Row[Any]]:
    return list(connection.execute(select(jobs).order_by(jobs.c.station)))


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
