"""Setting, reading and ending a station's job."""

from sqlalchemy import Connection

from daq.job import Assignment, Job
from daq.mqtt.topics import check_station
from db.jobs import blank_job, job_row, put_job
from db.plans import part_plans
from db.store import Store
from standards.errors import InputError
from standards.steps import steps_of
from standards.wording import shown


def set_job(store: Store, station: str, assignment: Assignment) -> Job:
    """Replace the job. The instruments start afresh, at its `step` or else at their first."""
    text = assignment.model_dump_json(exclude_none=True)
    with store.writing() as connection:
        put_job(connection, check_station(station), assignment.part, text)
        job = _job(connection, station)
        if not (job and job.steps):
            raise InputError(
                f"part {shown(assignment.part)} is not in the plan: add it with pitchline plan load"
            )
        return Job.checked(job.as_dict() | {"step": assignment.step})


def end_job(store: Store, station: str) -> None:
    with store.writing() as connection:
        blank_job(connection, check_station(station))


def current_job(store: Store, station: str) -> Job | None:
    """With the steps of the plan as it is now."""
    with store.reading() as connection:
        return _job(connection, check_station(station))


def _job(connection: Connection, station: str) -> Job | None:
    if not (row := job_row(connection, station)):
        return None
    fields = Assignment.model_validate_json(row.assignment).model_dump()
    steps = steps_of(stored.plan for stored in part_plans(connection, row.part))
    if all(step.name != fields["step"] for step in steps):  # the plan may have dropped it since
        fields["step"] = None
    return Job.checked(fields | {"id": row.id, "steps": steps})
