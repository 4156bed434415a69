"""A reading scored against what the database holds: its plan, its gauges and its piece."""

from collections.abc import Generator
from inspect import GEN_CREATED, getgeneratorstate
from typing import Any, NamedTuple

from daq.message import encode
from db.batch import Batch
from db.plans import StoredPlan, current_plan, revise
from db.scored import FROM_REGISTER, as_scored
from spc.service.entries import Entry
from spc.service.gauges.in_use import GaugesInUse
from spc.service.gauges.supply import Supply, supply
from standards.calibration.gauge import Gauge
from standards.errors import InputError
from standards.plan import plan_from
from standards.reading import Reading, parse_reading, split_labels
from standards.scoring import score_against
from standards.specification import Specification, specification
from standards.terms import Result
from standards.verdict import Verdict

_MOST_REMEMBERED = 8192
_LONGEST_REMEMBERED = 1000

Names = tuple[str, str]
"""Part and feature."""


class Score(NamedTuple):
    """What readings have in common that differ only in their labels. Nothing here is changed."""

    names: Names
    spec: Specification
    gauge_ids: tuple[str, ...]
    gauges: list[Gauge]
    kind: str
    stage: str | None
    answer: dict[str, Any]


Memory = dict[bytes, Score]
"""By what was gauged. An instrument has only so many steps, so the same values keep coming."""


class Unscorable(Exception):
    def __init__(self, verdict: Verdict) -> None:
        self.verdict = verdict


class Scorer:
    """For one transaction, which looks each plan up once. `memory` outlasts it."""

    def __init__(self, batch: Batch, gauges: GaugesInUse, memory: Memory) -> None:
        self._batch, self._gauges, self._memory = batch, gauges, memory
        self._plans: dict[Names, tuple[StoredPlan, Specification] | None] = {}

    def score(self, entry: Entry) -> tuple[Score, StoredPlan, dict[str, Any]]:
        """Also gives the reading's labels. Raises InputError or Unscorable."""
        try:
            labels, gauged = split_labels(entry.fields)
            key = encode(gauged)
        except ValueError:
            parse_reading(entry.fields)  # says what is wrong
            raise
        if (score := self._memory.get(key)) and not entry.from_register:
            planned = self._planned(score.names)
            same_gauges = not score.gauge_ids or self._gauges.known(score.gauge_ids) == score.gauges
            if planned and planned[1] is score.spec and same_gauges:
                return score, planned[0], labels
        score, stored, by_itself = self._afresh(entry)
        if by_itself and len(key) <= _LONGEST_REMEMBERED:
            if len(self._memory) >= _MOST_REMEMBERED:
                self._memory.clear()
            self._memory[key] = score
        return score, stored, labels

    def _planned(self, names: Names) -> tuple[StoredPlan, Specification] | None:
        if names not in self._plans:
            stored = current_plan(self._batch.connection, *names)
            self._plans[names] = (stored, specification(stored.plan)) if stored else None
        return self._plans[names]

    def _afresh(self, entry: Entry) -> tuple[Score, StoredPlan, bool]:
        """Also says whether fields, plan and gauges alone decided it."""
        reading = parse_reading(entry.fields)
        if not reading.part:
            raise InputError("part is missing: a reading is stored under the part it was taken on")
        names = (reading.part, reading.feature)
        stored, spec = self._planned(names) or (None, specification(plan_from(reading)))
        gauges = self._gauges.known(reading.gauge)
        if entry.from_register:
            note = f"the export gives the register's {', '.join(entry.from_register)}"
            supplied = Supply(dict(entry.from_register), [note])
        else:
            supplied = supply(reading, spec.plan, gauges)
        full = parse_reading(entry.fields | supplied.fields) if supplied.fields else reading
        earlier = self._earlier(stored, reading.serial)
        verdict = score_against(full, spec, earlier)
        if verdict.result is Result.REJECTED:
            raise Unscorable(verdict)  # before the feature is made: a typing slip makes none
        if stored is None:
            stored = revise(
                self._batch.connection,
                spec.plan,
                approved=False,
                author=entry.station,
                reason="created by its first reading",
            )
            self._plans[names] = stored, spec
        answer = verdict.as_dict()
        answer["notes"][:0] = supplied.notes
        if supplied.fields:
            answer[FROM_REGISTER] = supplied.fields
        stage = reading.stage and reading.stage.value
        score = Score(names, spec, reading.gauge, gauges, reading.kind.value, stage, answer)
        return score, stored, getgeneratorstate(earlier) == GEN_CREATED and not entry.from_register

    def _earlier(
        self, stored: StoredPlan | None, serial: str | None
    ) -> Generator[Reading, None, None]:
        """Lazy, because scoring seldom needs the piece's other readings."""
        if stored and serial:
            for known in self._batch.piece(stored.feature_id, serial):
                yield as_scored(*known)
