"""What importing one of our own exports needs beyond other files: voids, and knowing a repeat."""

import hashlib
import heapq
import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any
from zoneinfo import ZoneInfo

from sqlalchemy import select

from daq.files import Row
from db.tables import is_void, readings
from spc.service.clock import time_taken
from spc.service.entries import Channel, Entry
from spc.service.intake import Intake
from standards.errors import InputError
from standards.reading import parse_reading
from standards.terms import Result


class Voids:
    """Holds each void until its turn: a piece's later checks may have been scored before it."""

    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._waiting: list[tuple[int, str, str, str]] = []

    def batches(self, rows: Iterable[Row], most: int) -> Iterator[list[Row]]:
        """Each must be stored, and its voided rows given to `note`, before the next is taken."""
        batch: list[Row] = []
        turn = math.inf
        for row in rows:
            seq = row.exported.seq if row.exported else 0
            if len(batch) == most or seq >= turn:
                yield batch
                self._store(seq)
                batch, turn = [], self._waiting[0][0] if self._waiting else math.inf
            batch.append(row)
            if row.exported and row.exported.void is not None:
                turn = min(turn, row.exported.void_seq)
        if batch:
            yield batch
        self._store(math.inf)

    def note(self, row: Row, entry: Entry) -> None:
        """Only for a row that is stored: a rejected one may share its id with another reading."""
        if row.exported and row.exported.void is not None and entry.id:
            void = json.dumps(row.exported.void)
            heapq.heappush(self._waiting, (row.exported.void_seq, entry.station, entry.id, void))

    def _store(self, upto: float) -> None:
        entries = {}
        while self._waiting and self._waiting[0][0] <= upto:
            _, station, reading, void = heapq.heappop(self._waiting)
            query = select(is_void).select_from(readings).filter_by(station=station, id=reading)
            with self._intake.store.reading() as connection:
                if connection.scalar(query):
                    continue
            id_ = f"imported-void-{hashlib.sha256(reading.encode()).hexdigest()[:24]}"
            fields = {"kind": "void", "reading": reading, **json.loads(void)}
            entries[station, id_] = Entry(fields, station, id_, datetime.now(UTC), Channel.EVENTS)
        if entries:
            for answer in self._intake.take(list(entries.values())):
                if answer["result"] == Result.REJECTED:
                    raise InputError(f"a void cannot be stored: {answer['reasons'][0]['text']}")


def as_first_sent(entry: Entry, before: dict[str, Any], time: datetime, zone: ZoneInfo) -> Entry:
    """An export spells out what a reading left unsaid, and is the same reading all the same."""
    try:
        taken, _ = time_taken(parse_reading(entry.fields).time, time, zone)
        if taken == time and _meaning(entry.fields) == _meaning(before):
            return replace(entry, fields=before)
    except InputError:
        pass  # the intake says what is wrong with it
    return entry


def _meaning(fields: dict[str, Any]) -> dict[str, Any]:
    said = parse_reading(fields).model_dump(exclude={"id", "station", "time", "thread", "side"})
    # A workbook keeps 15 digits.
    return {name: f"{v:.15g}" if type(v) is float else v for name, v in said.items()}
