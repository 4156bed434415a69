"""The schema, one module a subject. A change needs a migration, and a test compares the two."""

from sqlalchemy import Table, exists
from sqlmodel import SQLModel

from db.tables import access, control_limits, job, monitoring, records, register, schedule, trail

metadata = SQLModel.metadata


def _table(model: type[SQLModel]) -> Table:
    """Queries and bulk writes go through SQLAlchemy Core."""
    return metadata.tables[str(model.__tablename__)]


installation = _table(records.Installation)
features = _table(records.Feature)
plan_revisions = _table(records.PlanRevision)
readings = _table(records.Reading)
reading_gauges = _table(records.ReadingGauge)
events = _table(records.Event)
quarantine = _table(records.Quarantine)
marks = _table(schedule.Mark)
leases = _table(schedule.Lease)
stations = _table(schedule.Station)
shift_summaries = _table(schedule.ShiftSummary)
alarms = _table(monitoring.Alarm)
feature_states = _table(monitoring.FeatureState)
baselines = _table(control_limits.Baseline)
frozen_limits = _table(control_limits.FrozenLimits)
exclusions = _table(control_limits.Exclusion)
jobs = _table(job.Job)
gauges = _table(register.Gauge)
gauge_changes = _table(register.GaugeChange)
calibrations = _table(register.Calibration)
audit = _table(trail.Audit)
accounts = _table(access.Account)
tokens = _table(access.Token)
sessions = _table(access.WebSession)
sign_in_attempts = _table(access.SignInAttempt)

is_void = exists().where(events.c.station == readings.c.station, events.c.reading == readings.c.id)
# As a range, which the index of open episodes answers. IS NOT NULL would read every alarm.
alarm_is_open = alarms.c.open_episode > ""
