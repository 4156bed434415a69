"""Out of tolerance. Every reading is looked at, in the order stored, apart from any study."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection

from db import arrivals as queries
from db.arrivals import Arrival, News
from spc.service.monitor.changes import AlarmKind, Changes, NewAlarm
from standards.serials import marking
from standards.terms import Result


@dataclass
class _Spell:
    """An open episode on one machine."""

    alarm: int | NewAlarm
    quiet: bool
    last_failure: datetime
    passes: int = 0


def follow_failures(connection: Connection, news: News, needed: int, changes: Changes) -> None:
    """An episode starts with a failure and ends with `needed` passes in a row on its machine."""
    withdrawn = _withdraw(connection, news, changes)
    spells = {}
    for alarm in queries.open_alarms(connection, news.feature_id, AlarmKind.OUT_OF_TOLERANCE):
        if alarm.seq not in withdrawn:
            failures = queries.failure_times(connection, alarm)
            last = failures[1] if failures else alarm.time
            passes = queries.passes_since(connection, alarm, last, news.after, needed)
            spells[alarm.machine] = _Spell(alarm.seq, alarm.quiet, last, passes)
    for reading in news.arrivals:
        if reading.imported:
            continue
        spell = spells.get(reading.machine)
        if reading.result == Result.FAIL:
            spells[reading.machine] = _after_failure(spell, reading, news.feature_id, changes)
        elif spell and reading.result == Result.PASS and reading.time >= spell.last_failure:
            spell.passes += 1
            if spell.passes >= needed:
                changes.amend(spells.pop(reading.machine).alarm, ended=reading.time)


def _after_failure(
    spell: _Spell | None, reading: Arrival, feature_id: int, changes: Changes
) -> _Spell:
    quiet = changes.is_old(reading.time)
    if spell and (quiet or not spell.quiet):
        changes.amend(spell.alarm, last_failure_seq=reading.seq)
        return _Spell(spell.alarm, spell.quiet, max(spell.last_failure, reading.time))
    if spell:  # nobody was told of it, so it must not hide a failure of today
        changes.amend(spell.alarm, ended=reading.time)
    alarm = NewAlarm(
        kind=AlarmKind.OUT_OF_TOLERANCE,
        episode=f"{AlarmKind.OUT_OF_TOLERANCE}/{feature_id}/{reading.machine or ''}",
        text=_text(marking(reading.serial), reading.reasons),
        time=reading.time,
        feature_id=feature_id,
        station=reading.station,
        machine=reading.machine,
        quiet=quiet,
        reading_seq=reading.seq,
        last_failure_seq=reading.seq,
    )
    changes.raised.append(alarm)
    return _Spell(alarm, quiet, reading.time)


def _withdraw(connection: Connection, news: News, changes: Changes) -> set[int]:
    """End the alarms that the new voids have left without a failure."""
    withdrawn = set()
    for seq in news.voided_failures:
        for alarm in queries.alarms_spanning(connection, news.feature_id, seq):
            if not queries.failure_times(connection, alarm):
                changes.amend(alarm.seq, withdrawn=True, ended=alarm.ended or changes.now)
                withdrawn.add(alarm.seq)
    return withdrawn


def _text(serial: str | None, reasons: Sequence[str]) -> str:
    return f"{f'Piece {serial}' if serial else 'A piece'} failed: {'; '.join(reasons)}"
