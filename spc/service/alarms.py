"""What people do with an alarm."""

from datetime import UTC, datetime
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError
from sqlalchemy import Connection

from db import audit
from db.alarms import amend_alarm, find_alarm
from db.containment import suspects
from db.sequence import take_numbers
from db.store import Store
from spc.service.monitor.changes import AlarmKind
from standards.errors import InputError
from standards.validation import Text, complaint


class UnknownAlarmError(InputError):
    pass


class AlreadyAcknowledgedError(InputError):
    pass


class Acknowledgement(BaseModel):
    model_config = ConfigDict(frozen=True)

    who: Text
    cause: Text
    action: Text


def acknowledge(store: Store, seq: int, *, who: str, cause: str, action: str) -> dict[str, Any]:
    """Record the answer to an alarm, once. Its episode goes on until the readings end it."""
    try:
        said = Acknowledgement(who=who, cause=cause, action=action)
    except ValidationError as error:
        raise InputError(complaint(error)) from None
    if empty := [name for name, text in said if not text]:
        raise InputError(f"{empty[0]} is empty: an acknowledgement needs who, cause and action")
    answer = {"acknowledged_by": said.who, "cause": said.cause, "action": said.action}
    with store.writing() as connection:
        alarm = _alarm(connection, seq)
        if not alarm["acknowledged"]:
            amend_alarm(connection, seq, acknowledged=datetime.now(UTC), **answer)
            take_numbers(connection, 1)  # so that open pages see a change
            audit.record(
                connection,
                who=said.who,
                action="acknowledgement",
                subject=f"alarm {seq}",
                before={"acknowledged": False},
                after={"acknowledged": True, "action": said.action},
                why=said.cause,
            )
        elif not answer.items() <= alarm.items():  # the same again is only a resend
            raise AlreadyAcknowledgedError(
                f"alarm {seq} was already acknowledged by {alarm['acknowledged_by']!r}"
            )
        return _alarm(connection, seq)


def containment(connection: Connection, seq: int) -> dict[str, Any]:
    """The lots and serials to hold for an out-of-tolerance alarm."""
    alarm = _alarm(connection, seq)
    if alarm["kind"] != AlarmKind.OUT_OF_TOLERANCE:
        raise InputError(
            f"alarm {seq} is {alarm['kind']}: "
            f"only {AlarmKind.OUT_OF_TOLERANCE} has a containment list"
        )
    return {"alarm": alarm} | suspects(connection, seq)


def _alarm(connection: Connection, seq: int) -> dict[str, Any]:
    if alarm := find_alarm(connection, seq):
        return alarm
    raise UnknownAlarmError(f"there is no alarm number {seq}")
