"""Judging a gauge's calibration and entering it in the register."""

from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

from sqlalchemy import Connection

from db.calibrations import StoredCalibration, calibration
from db.store import Store
from spc.service.gauges.acts import record_calibration
from standards.calibration.findings import Calibration
from standards.calibration.sheet import Sheet
from standards.errors import InputError


def enter_calibration(store: Store, found: Calibration, *, who: str, zone: ZoneInfo) -> int:
    """Gives its number, which is the certificate's."""
    return record_calibration(
        store,
        found.gauge.id,
        time=_counts_from(found.entered, found.passed, zone),
        passed=found.passed,
        size=found.size,
        who=who,
        record=found.model_dump(mode="json"),
    )


def find_calibration(
    connection: Connection, number: int
) -> tuple[StoredCalibration, Calibration | None]:
    """With its findings, if it was measured here."""
    if not (stored := calibration(connection, number)):
        raise InputError(f"there is no calibration number {number}")
    measured = "findings" in stored.record
    return stored, Calibration.model_validate(stored.record) if measured else None


def _counts_from(sheet: Sheet, passed: bool, zone: ZoneInfo) -> datetime:
    """Where the hour is unknown, it is chosen so that a recall covers the whole day."""
    now, day = datetime.now(UTC), date.fromisoformat(sheet["date"])
    if "time" in sheet:
        return datetime.combine(day, time.fromisoformat(sheet["time"]), zone)
    if day == now.astimezone(zone).date():
        return now
    return datetime.combine(day, time.min if passed else time(23, 59, 59), zone)
