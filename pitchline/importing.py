"""Storing a file of readings. Each row has an identity, so a second run adds only what is new."""

import hashlib
import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from enum import StrEnum
from pathlib import Path
from zoneinfo import ZoneInfo

from sqlalchemy import select

from daq.files import FileOptions, Row, read_rows
from daq.files.dfq.lines import files_of
from db.plans import current_plans
from db.tables import readings
from pitchline.offline import THREAD_FIELDS, NamedThreads
from pitchline.reimporting import Voids, as_first_sent
from spc.service.entries import NO_STATION, Entry, as_text, content_digest, same_content
from spc.service.intake import Answer, Intake
from spc.service.replay import release_stored
from standards.terms import Result
from standards.validation import storable

ROWS_A_TRANSACTION = 500
"""A running service waits for one transaction, and writes while the next rows are read."""


class Fate(StrEnum):
    STORED = "stored"
    REPEATED = "repeated"
    REJECTED = "rejected"


@dataclass(frozen=True)
class Imported:
    row: int
    fate: Fate
    verdict: Answer
    exported_result: str = ""
    """The result that the file gives, if it is an export."""


def import_file(path: Path, options: FileOptions, intake: Intake) -> Iterator[list[Imported]]:
    """What became of each row, a transaction at a time and after its commit."""
    rows = read_rows(path, options)
    with intake.store.reading() as connection:
        plans = current_plans(connection)
    # Not the features that an earlier import made: a second run must read the rows alike.
    threads = NamedThreads({(each.plan.part, each.plan.feature) for each in plans if each.approved})
    features = {(each.plan.part, each.plan.feature) for each in plans}
    voids = Voids(intake)
    with closing(_Identities(path)) as identities:
        for batch in voids.batches(rows, ROWS_A_TRANSACTION):
            received = datetime.now(UTC)
            entries = [
                identities.entry(row, _fields(row, threads, features), received) for row in batch
            ]
            stored = _stored(intake, entries)
            answers = intake.take([_as_stored(entry, stored, intake.zone) for entry in entries])
            outcomes = []
            for row, entry, answer in zip(batch, entries, answers, strict=True):
                fate = Fate.REPEATED if (entry.station, entry.id) in stored else Fate.STORED
                if answer["result"] == Result.REJECTED:
                    fate = Fate.REJECTED
                else:
                    stored[entry.station, entry.id] = None
                    voids.note(row, entry)
                recorded = row.exported.result if row.exported else ""
                outcomes.append(Imported(row.number, fate, answer, recorded))
            yield outcomes
    release_stored(intake.store)


def _fields(row: Row, threads: NamedThreads, features: set[tuple[str, str]]) -> dict[str, object]:
    if not row.exported:
        return threads.fill(row)
    fields = dict(row.fields)
    feature = str(fields.get("part")), str(fields.get("feature"))
    # Only the reading that creates a feature needs the side that it had left to the plan.
    if "side" in row.exported.implied and feature in features:
        fields.pop("side", None)
    features.add(feature)
    return fields


_Stored = dict[tuple[str, str | None], tuple[str, datetime] | None]


def _stored(intake: Intake, entries: Sequence[Entry]) -> _Stored:
    """What was sent under each of these ids that the database has, and when it was taken."""
    ids = defaultdict(set)
    for entry in entries:
        with suppress(ValueError):  # the intake rejects what no database can hold
            if entry.id:
                station, id_ = storable(entry.station), storable(entry.id)
                ids[station].add(id_)
    query = select(readings.c.id, readings.c.sent, readings.c.time)
    with intake.store.reading() as connection:
        return {
            (station, id_): (sent, time)
            for station, wanted in ids.items()
            for id_, sent, time in connection.execute(
                query.where(readings.c.station == station, readings.c.id.in_(wanted))
            )
        }


def _as_stored(entry: Entry, stored: _Stored, zone: ZoneInfo) -> Entry:
    """A reading is the same one whether it names its thread or leaves that to the plan."""
    if known := stored.get((entry.station, entry.id)):
        before = json.loads(known[0])
        if entry.from_register is not None:  # a row of an export
            return as_first_sent(entry, before, known[1], zone)
        if same_content(_thread_of(before) | entry.fields, _thread_of(entry.fields) | before):
            return replace(entry, fields=before)
    return entry


def _thread_of(fields: dict[str, object]) -> dict[str, object]:
    return {name: fields[name] for name in THREAD_FIELDS if name in fields}


class _Identities:
    """Gives rows their ids. Equal rows are counted on disk, so that memory stays flat."""

    def __init__(self, path: Path) -> None:
        self._name = path.name
        self._hash = hashlib.sha256()
        for file in files_of(path):
            with file.open("rb") as stream:
                self._hash.update(hashlib.file_digest(stream, "sha256").digest())
        self._row, self._in_row = 0, 0
        self._db = sqlite3.connect("")
        self._db.execute("CREATE TABLE seen (digest TEXT PRIMARY KEY, times) WITHOUT ROWID")

    def close(self) -> None:
        self._db.close()

    def entry(self, row: Row, fields: dict[str, object], received: datetime) -> Entry:
        # One line of JSON Lines can hold several readings.
        self._row, self._in_row = row.number, self._in_row + 1 if row.number == self._row else 1
        station = as_text(fields.get("station")) or NO_STATION
        if row.problem:
            # With no id, a replay cannot take these unread cells for a reading.
            text = json.dumps({"file": self._name, "row": row.number, "cells": row.fields})
            why = row.problem
            return Entry({}, station, None, received, problem=why, payload=text.encode())
        id_ = as_text(fields.get("id")) or (
            self._by_content(station, fields) if "time" in fields else self._by_place(row)
        )
        supplied = row.exported.from_register if row.exported else None
        return Entry(fields, station, id_, received, imported=True, from_register=supplied)

    def _by_content(self, station: str, fields: dict[str, object]) -> str:
        content = {name: value for name, value in fields.items() if name not in THREAD_FIELDS}
        digest = content_digest(station, content)
        [(times,)] = self._db.execute(
            "INSERT INTO seen VALUES (?, 1) ON CONFLICT DO UPDATE SET times = times + 1 "
            "RETURNING times",
            [digest],
        )
        return f"auto-{digest}-{times}"

    def _by_place(self, row: Row) -> str:
        source = self._hash.copy()
        source.update(row.sheet.encode())
        return f"file-{source.hexdigest()[:24]}-{row.number}-{self._in_row}"
