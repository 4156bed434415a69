"""A station's readings, gathered into the pieces that passed through its hands. No I/O."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

from sqlalchemy import Row

from daq.collector.suiting import checks_made
from db.scored import as_scored
from standards.plan import FeaturePlan
from standards.reading import Reading
from standards.scoring import disposition
from standards.serials import marking
from standards.steps import Step
from standards.terms import Result

Checks = frozenset[tuple[str, str]]


@dataclass(frozen=True)
class Taken:
    seq: int
    id: str
    time: datetime
    reading: Reading
    verdict: dict[str, Any]
    checks: Checks

    @classmethod
    def of(cls, row: Row[Any]) -> Self:
        sent, verdict = json.loads(row.sent), json.loads(row.verdict)
        return cls(
            row.seq, row.id, row.time, as_scored(row.sent, row.verdict), verdict, checks_made(sent)
        )

    @property
    def marked(self) -> str | None:
        return marking(self.reading.serial)

    @property
    def failed(self) -> bool:
        return bool(self.verdict["result"] == Result.FAIL)


@dataclass(frozen=True)
class Piece:
    taken: tuple[Taken, ...] = ()

    @property
    def made(self) -> Checks:
        return frozenset().union(*(each.checks for each in self.taken))

    @property
    def marked(self) -> str | None:
        return next((each.marked for each in self.taken if each.marked), None)

    @property
    def failed(self) -> bool:
        return any(each.failed for each in self.taken)

    def of_feature(self, feature: str) -> list[Reading]:
        return [each.reading for each in self.taken if each.reading.feature == feature]

    def serial_for(self, feature: str) -> str | None:
        """The serial under which a further reading completes the feature's earlier ones."""
        readings = (*self.of_feature(feature), *(each.reading for each in self.taken))
        return self.marked or next((each.serial for each in readings if each.serial), None)

    def open_steps(self, steps: Iterable[Step]) -> list[Step]:
        made = self.made
        return [step for step in steps if not wanted(step) <= made]

    def takes(self, taken: Taken, steps: Iterable[Step]) -> bool:
        other = self.marked and taken.marked and self.marked != taken.marked
        return not other and self.made.isdisjoint(taken.checks) and bool(self.open_steps(steps))

    def result(self, plans: Mapping[str, FeaturePlan]) -> Result:
        """Once no step is open. As in the record, only a serial joins a feature's readings."""
        if self.failed:
            return Result.FAIL
        joined = defaultdict(list)
        for each in self.taken:
            joined[each.reading.feature, each.reading.serial or each.seq].append(each)
        results = {
            Result(group[0].verdict["result"])
            if len(group) == 1
            else disposition((each.reading for each in group), plans[feature])
            for (feature, _), group in joined.items()
        }
        if Result.FAIL in results:
            return Result.FAIL
        return Result.PASS if results == {Result.PASS} else Result.INCOMPLETE


def wanted(step: Step) -> Checks:
    return frozenset((step.feature, check.value) for check in step.checks)


def gather(readings: Iterable[Taken], steps: Sequence[Step], after: int) -> list[Piece]:
    """A piece ends with its last step, a repeated check, another serial, or the job's start."""
    pieces: list[Piece] = []
    for taken in readings:
        last = pieces[-1] if pieces else None
        if last and last.takes(taken, steps) and not last.taken[-1].seq <= after < taken.seq:
            pieces[-1] = Piece((*last.taken, taken))
        else:
            pieces.append(Piece((taken,)))
    return pieces
