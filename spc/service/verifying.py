"""Scoring stored readings again, to show that their verdicts follow from what was sent."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sqlalchemy import Row

from db.rescoring import readings_with_plans
from db.scored import as_scored
from db.store import Store
from standards.errors import InputError
from standards.plan import FeaturePlan
from standards.reading import Reading
from standards.scoring import score

_COLUMNS = ("result", "pitch_diameter", "lower", "upper", "thread_unit")
_NOISE = 1e-9  # another machine's trigonometry may differ in the last digit

_plan = lru_cache(maxsize=4096)(FeaturePlan.model_validate_json)


@dataclass(frozen=True)
class Difference:
    field: str
    stored: object
    rescored: object


@dataclass(frozen=True)
class Rescored:
    seq: int
    station: str
    id: str
    plan_revision: int
    version: str
    """Of the Pitchline that gave the stored verdict."""
    differences: tuple[Difference, ...]


def rescore_all(store: Store) -> Iterator[Rescored]:
    """Every reading, voided ones too, in the order of storage. Nothing is written."""
    for row, earlier in readings_with_plans(store):
        try:
            found = tuple(dict.fromkeys(_differences(row, earlier)))
        except (InputError, ValueError, TypeError, KeyError, AttributeError) as error:
            # A row that was altered may hold anything, and must not hide those after it.
            cause = " ".join(str(error).split())[:200]
            found = (Difference("result", row.result, f"unreadable: {cause}"),)
        yield Rescored(row.seq, row.station, row.id, row.plan_revision, row.version, found)


def _differences(row: Row[Any], earlier: Iterator[Reading]) -> Iterator[Difference]:
    """A verdict is kept twice, in columns and as it was sent, and both are compared."""
    if row.plan is None:
        raise InputError(f"plan revision {row.plan_revision} is missing")
    now = score(as_scored(row.sent, row.verdict), _plan(row.plan), earlier).as_dict()
    then = json.loads(row.verdict)
    for name in _COLUMNS:
        for stored in (getattr(row, name), then[name]):
            if not _same(stored, now[name]):
                yield Difference(name, stored, now[name])
    if _codes(then) != _codes(now):
        yield Difference("reasons", _codes(then), _codes(now))


def _codes(verdict: dict[str, Any]) -> str | None:
    return ", ".join(sorted(reason["code"] for reason in verdict["reasons"])) or None


def _same(stored: object, rescored: object) -> bool:
    if isinstance(stored, float) and isinstance(rescored, float):
        return abs(stored - rescored) <= _NOISE
    return stored == rescored
