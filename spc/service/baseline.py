"""The acts that set control limits: freezing, a new baseline, excluding a point or undoing that."""

from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection

from db import baselines, series
from db.baselines import Baseline, Limits
from db.plans import StoredPlan, current_plan
from db.store import Store
from spc.service.record import CHARTS, DIAMETER, FAILURES, Record, baseline_in_force
from spc.service.signing import given
from standards.errors import InputError
from standards.terms import Stage
from standards.wording import either, shown


def freeze_if_due(store: Store, stored: StoredPlan) -> bool:
    """Freeze the limits of each complete baseline, and record one that a plan revision began."""
    with store.reading() as connection:
        last_act = baselines.last_act(connection, stored.feature_id)
        baseline, due = baseline_in_force(connection, stored), _due(connection, stored)
    if not due and (baseline.seq or baseline.plan_revision == 1):
        return False
    with store.writing() as connection:
        # Readings wait meanwhile, so limits are worked out again only if somebody came between.
        latest = _feature(connection, stored.plan.part, stored.plan.feature)
        disturbed = (
            latest != stored or baselines.last_act(connection, stored.feature_id) != last_act
        )
        _record_pending(connection, latest)
        due = _due(connection, latest) if disturbed else due
        for chart, stage, limits in due:
            baselines.add_limits(connection, stored.feature_id, chart, stage, limits)
    return bool(due)


def start_baseline(
    store: Store, part: str, feature: str, *, who: str, why: str, since: datetime | None = None
) -> None:
    """Set new limits from the points taken from `since` on: by default, from now."""
    who, why, now = given(who, "who"), given(why, "why"), datetime.now(UTC)
    if since and since > now:
        raise InputError(f"since is {since.isoformat()}, which is in the future")
    with store.writing() as connection:
        stored = _feature(connection, part, feature)
        first = _record_pending(connection, stored).first_revision
        baseline = Baseline(None, stored.revision, first, since or now, now, who, why)
        baselines.add_baseline(connection, stored.feature_id, baseline)
    freeze_if_due(store, stored)


def exclude_point(
    store: Store,
    part: str,
    feature: str,
    reading: str,
    *,
    who: str,
    why: str,
    station: str | None = None,
    excluded: bool = True,
) -> None:
    """The point that holds this reading is still drawn, but sets no limit and breaks no rule.

    With `excluded` false, this undoes the exclusion.
    """
    who, why, reading = given(who, "who"), given(why, "why"), given(reading, "reading")
    with store.writing() as connection:
        stored = _feature(connection, part, feature)
        found = series.points_named(connection, stored.feature_id, reading, station)
        if not found:
            raise InputError(f"this feature has no reading {shown(reading)}, or it was voided")
        if len(found) > 1:
            stations = either([shown(point.station) for point in found])
            raise InputError(
                f"several stations sent {shown(reading)}: name the station, {stations}"
            )
        point, name = found[0], (found[0].station or "", reading)
        if excluded == (name in baselines.excluded_readings(connection, stored.feature_id)):
            state = "excluded already" if excluded else "not excluded"
            raise InputError(f"reading {shown(reading)} is {state}")
        baselines.add_exclusion(
            connection, stored.feature_id, *name, excluded=excluded, who=who, why=why
        )
        chart = FAILURES if point.pitch_diameter is None else DIAMETER
        record = Record(connection, stored, Stage(point.stage) if point.stage else None)
        frozen, since = record.frozen(chart), record.baseline.since
        if (
            frozen
            and frozen.until
            and point.time
            and (since or point.time) <= point.time <= frozen.until
        ):
            limits, _ = record.limits_now(chart, frozen.until)
            if limits is None:
                raise InputError("that would leave too few points for limits: start a new baseline")
            baselines.add_limits(connection, stored.feature_id, chart, record.stage, limits)


def baseline_history(store: Store, part: str, feature: str) -> dict[str, list[dict[str, Any]]]:
    with store.reading() as connection:
        return baselines.history(connection, _feature(connection, part, feature).feature_id)


def _due(connection: Connection, stored: StoredPlan) -> list[tuple[str, Stage, Limits]]:
    records = [Record(connection, stored)]
    newest = series.end_stage(connection, stored.feature_id, newest=True)
    if newest and newest is not records[0].stage:
        records.append(Record(connection, stored, newest))
    due = []
    for record in records:
        for chart in CHARTS:
            if not record.frozen(chart):
                limits, complete = record.limits_now(chart)
                if limits and complete:
                    due.append((chart, record.stage, limits))
    return due


def _record_pending(connection: Connection, stored: StoredPlan) -> Baseline:
    baseline = baseline_in_force(connection, stored)
    if baseline.seq is None:
        baselines.add_baseline(connection, stored.feature_id, baseline)
    return baseline


def _feature(connection: Connection, part: str, feature: str) -> StoredPlan:
    stored = current_plan(connection, given(part, "part"), given(feature, "feature"))
    if stored is None:
        raise InputError(f"the plan has no part {shown(part)} with a feature {shown(feature)}")
    return stored
