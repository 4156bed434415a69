"""Scoring a file with no server or database."""

import hashlib
import json
import pickle
import sqlite3
from collections.abc import Container, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from daq.files import FileOptions, Row, read_rows, read_text
from daq.files.options import UNAIDED
from daq.mqtt.topics import check_station
from standards.errors import InputError
from standards.plan import FeaturePlan, parse_plan, plan_from
from standards.reading import Reading, parse_reading
from standards.scoring import score
from standards.scoring.piece import PIECE_DEPTH
from standards.terms import Result
from standards.verdict import Verdict, rejected

THREAD_FIELDS = ("thread", "side")


@dataclass(frozen=True)
class Scored:
    row: int
    reading: Reading | None
    plan: FeaturePlan | None
    verdict: Verdict
    repeat: bool = False
    """The row repeats an earlier one's id and content: it is not another reading."""
    void: bool = False
    """An export says that it was taken back."""


def read_plan(path: Path) -> list[FeaturePlan]:
    text = read_text(path)
    try:
        return parse_plan(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def score_file(
    path: Path | str, plans: Iterable[FeaturePlan] = (), options: FileOptions = UNAIDED
) -> Iterator[Scored]:
    """A verdict for each row, in the file's order. Raises InputError for an unreadable file."""
    plans = list(plans)
    with closing(_Seen()) as seen:
        planner = _Planner(plans)
        threads = NamedThreads(planner.features())
        for row in read_rows(path, options.under(plans)):
            yield _score_row(replace(row, fields=threads.fill(row)), planner, seen)


def _score_row(row: Row, planner: "_Planner", seen: "_Seen") -> Scored:
    reading = None
    try:
        if row.problem:
            raise InputError(row.problem)
        supplied = row.exported.from_register if row.exported else {}
        reading = parse_reading({**row.fields, **supplied})
        if reading.station:
            check_station(reading.station)
        plan, note = planner.plan_for(reading)
        if first := seen.verdict_on(reading):
            return Scored(row.number, reading, plan, first, repeat=True)
        verdict = score(reading, plan, seen.same_piece(reading, plan) if reading.serial else ())
    except InputError as error:
        verdict = rejected(str(error), id=_text(row, "id"), station=_text(row, "station"))
        return Scored(row.number, reading, None, verdict)
    if note:
        verdict = replace(verdict, notes=(*verdict.notes, note))
    if row.exported and row.exported.void is not None:
        verdict = replace(verdict, notes=(*verdict.notes, "this reading is void"))
        return Scored(row.number, reading, plan, verdict, void=True)
    if verdict.result is not Result.REJECTED:
        seen.add(row.number, reading, plan, verdict)
    return Scored(row.number, reading, plan, verdict)


def _text(row: Row, field: str) -> str | None:
    value = row.fields.get(field)
    return str(value).strip()[:200] or None if type(value) in (str, int) else None


class NamedThreads:
    """Outside the plan, a row with no thread has the one last named for its part and feature."""

    def __init__(self, planned: Container[tuple[str | None, str]]) -> None:
        self._planned = planned
        self._named: dict[tuple[str | None, str], dict[str, object]] = {}

    def fill(self, row: Row) -> dict[str, object]:
        """Even a rejected row names a thread: those below must not fall back on an older one."""
        fields = dict(row.fields)
        feature = _text(row, "part"), _text(row, "feature") or "thread"
        if feature in self._planned:
            return fields
        if _text(row, "thread"):
            self._named[feature] = {name: fields[name] for name in THREAD_FIELDS if name in fields}
            return fields
        return self._named.get(feature, {}) | fields


class _Planner:
    """Finds what a row is judged by: the plan, or its own thread."""

    def __init__(self, plans: Iterable[FeaturePlan]) -> None:
        self._plans = {(plan.part, plan.feature): plan for plan in plans}

    def features(self) -> set[tuple[str | None, str]]:
        """Every part and feature under which a row finds a plan."""
        features: set[tuple[str | None, str]] = set(self._plans)
        if len(self._plans) == 1:
            [(_, only)] = self._plans
            features |= {(None, only), (None, "thread")}
        return features

    def plan_for(self, reading: Reading) -> tuple[FeaturePlan, str | None]:
        """The plan, and a note where the choice is not plain from the row."""
        if reading.part and (plan := self._plans.get((reading.part, reading.feature))):
            return plan, None
        if len(self._plans) == 1 and reading.part is None:
            [plan] = self._plans.values()
            if reading.feature in (plan.feature, "thread"):
                return plan, f"the row names no part: taken as {plan.part}, the plan's only one"
        unplanned = f"the plan has no part {reading.part!r} with a feature {reading.feature!r}"
        if reading.part is None:
            unplanned = "the row names no part to look up in the plan"
        if reading.thread is None:
            cause = f"{unplanned}, and no thread is named" if self._plans else "no thread is named"
            raise InputError(f"{cause}: add a thread column, or give --thread or --plan")
        note = f"judged by the file's own thread: {unplanned}" if self._plans else None
        return plan_from(reading), note


class _Seen:
    """The ids and pieces so far, in a temporary file so that memory stays flat."""

    def __init__(self) -> None:
        self._db = sqlite3.connect("", check_same_thread=False)
        self._db.executescript(
            """
            CREATE TABLE ids (key TEXT PRIMARY KEY, row INTEGER, digest BLOB, verdict BLOB);
            CREATE TABLE pieces (key TEXT, reading BLOB);
            CREATE INDEX by_piece ON pieces (key);
            """
        )

    def close(self) -> None:
        self._db.close()

    def verdict_on(self, reading: Reading) -> Verdict | None:
        """The verdict already given to this id. Raises InputError if the content differs."""
        if reading.id is None:
            return None
        query = "SELECT row, digest, verdict FROM ids WHERE key = ?"
        for row, digest, stored in self._db.execute(query, [_id_key(reading)]):
            if digest != _digest(reading):
                raise InputError(f"row {row} has the same id, {reading.id!r}, with other content")
            verdict: Verdict = pickle.loads(stored)
            return verdict
        return None

    def same_piece(self, reading: Reading, plan: FeaturePlan) -> Iterator[Reading]:
        """Lazy, since scoring looks back only from a reading that is incomplete by itself."""
        query = "SELECT reading FROM pieces WHERE key = ? ORDER BY rowid DESC LIMIT ?"
        stored = self._db.execute(query, [_piece_key(reading, plan), PIECE_DEPTH]).fetchall()
        yield from (pickle.loads(blob) for (blob,) in reversed(stored))

    def add(self, row: int, reading: Reading, plan: FeaturePlan, verdict: Verdict) -> None:
        if reading.id is not None:
            values = _id_key(reading), row, _digest(reading), pickle.dumps(verdict)
            self._db.execute("INSERT INTO ids VALUES (?, ?, ?, ?)", values)
        if reading.serial is not None:
            piece = _piece_key(reading, plan), pickle.dumps(reading)
            self._db.execute("INSERT INTO pieces VALUES (?, ?)", piece)


def _id_key(reading: Reading) -> str:
    return json.dumps([reading.station, reading.id])


def _piece_key(reading: Reading, plan: FeaturePlan) -> str:
    # Without a plan the thread can change from row to row, and another thread is another piece.
    return json.dumps([plan.part, plan.feature, reading.serial, plan.thread, plan.side])


def _digest(reading: Reading) -> bytes:
    return hashlib.sha256(json.dumps(reading.as_dict(), sort_keys=True).encode()).digest()
