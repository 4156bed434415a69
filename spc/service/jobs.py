"""Setting, reading and ending a station's job."""

from sqlalchemy import Connection

from daq.job import Assignment, Job
from daq.mqtt.topics import check_station
from db.jobs import amend_job, blank_job, job_row, put_job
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
        job = job_of(connection, station)
        if not (job and job.steps):
            raise InputError(
                f"part {shown(assignment.part)} is not in the plan: add it with pitchline plan load"
            )
        return Job.checked(job.as_dict() | {"step": assignment.step})


def move_job(store: Store, station: str, job: Job, serial: str | None, step: str | None) -> None:
    """Tell the station's instruments which piece is in hand, and the step that it has reached."""
    place = Assignment(part=job.part, serial=serial, step=step, **job.context())
    with store.writing() as connection:
        amend_job(connection, station, job.id, place.model_dump_json(exclude_none=True))


def end_job(store: Store, station: str) -> None:
    with store.writing() as connection:
        blank_job(connection, check_station(station))


def current_job(store: Store, station: str) -> Job | None:
    """With the steps of the plan as it is now."""
    with store.reading() as connection:
        return job_of(connection, check_station(station))


def job_of(connection: Connection, station: str) -> Job | None:
    if not (row := job_row(connection, station)):
        return None
    fields = Assignment.model_validate_json(row.assignment).model_dump()
    steps = steps_of(stored.plan for stored in part_plans(connection, row.part))
    if all(step.name != fields["step"] for step in steps):  # the plan may have dropped it since
        fields["step"] = None
    return Job.checked(fields | {"id": row.id, "steps": steps})
