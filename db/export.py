"""Stored readings in bulk: as they stood at one point of the sequence, in short queries."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Row, Select, func, select

from db.listing import Selection, Void, as_item
from db.sequence import last_seq
from db.store import Store
from db.tables import events, features, plan_revisions, readings

_PAGE = 1000

_VOIDS = select(*(events.c[name] for name in Void._fields))
_VOIDS_IT = (events.c.station == readings.c.station) & (events.c.reading == readings.c.id)
_voids = events.alias("voids")
_FIRST_VOID = (
    select(func.min(_voids.c.seq))
    .where(_voids.c.station == readings.c.station, _voids.c.reading == readings.c.id)
    .correlate(readings)
    .scalar_subquery()
)


@dataclass(frozen=True)
class Stored:
    row: Row[Any]
    """The reading's columns, with `part` and `feature`."""
    plan: dict[str, Any]
    """The keys of the revision that it was scored under."""
    void: Void | None


@dataclass(frozen=True)
class Extract:
    """What was stored after the number `after` and up to `upto`. It never changes."""

    store: Store
    selection: Selection
    after: int
    upto: int

    @classmethod
    def of(cls, store: Store, selection: Selection) -> "Extract":
        with store.reading() as connection:
            return cls(store, selection, 0, last_seq(connection))

    def count(self) -> int:
        with self.store.reading() as connection:
            query = self._readings().with_only_columns(func.count()).select_from(readings)
            return connection.scalar(query.where(readings.c.seq > self.after)) or 0

    def readings(self) -> Iterator[Stored]:
        return self._paged(self._readings(), readings.c.seq)

    def voided_since(self) -> Iterator[Stored]:
        """The earlier readings that were voided in this stretch."""
        query = (
            self._readings()
            .join(events, _VOIDS_IT)
            .where(readings.c.seq <= self.after, events.c.seq <= self.upto)
            .where(events.c.seq == _FIRST_VOID)
        )
        return self._paged(query, events.c.seq)

    def _readings(self) -> Select[Any]:
        voided = func.coalesce(self.upto >= _FIRST_VOID, False)
        return (
            select(readings, features.c.part, features.c.feature, _FIRST_VOID.label("void_seq"))
            .join(features)
            .where(readings.c.seq <= self.upto, *self.selection.conditions(voided))
        )

    def _paged(self, query: Select[Any], key: Any) -> Iterator[Stored]:
        """No connection is held between pages, so a slow reader holds nothing up."""
        query = query.add_columns(key.label("place")).order_by(key).limit(_PAGE)
        plans: dict[tuple[int, int], dict[str, Any]] = {}
        place = self.after
        while True:
            with self.store.reading() as connection:
                rows = connection.execute(query.where(key > place)).all()
                for revision in {(row.feature_id, row.plan_revision) for row in rows} - set(plans):
                    plans[revision] = _plan(connection, *revision)
                wanted = [row.void_seq for row in rows if 0 < (row.void_seq or 0) <= self.upto]
                found = connection.execute(_VOIDS.where(events.c.seq.in_(wanted)))
                voids = {void.seq: Void(*void) for void in found}
            for row in rows:
                yield Stored(row, plans[row.feature_id, row.plan_revision], voids.get(row.void_seq))
            if len(rows) < _PAGE:
                return
            place = rows[-1].place


def stream_readings(store: Store, selection: Selection) -> Iterator[dict[str, Any]]:
    """Each reading once, as the API lists it, in the order of storage and as things stand now."""
    return (as_item(each.row, each.void) for each in Extract.of(store, selection).readings())


def _plan(connection: Connection, feature_id: int, revision: int) -> dict[str, Any]:
    query = select(plan_revisions.c.plan).filter_by(feature_id=feature_id, revision=revision)
    return dict(json.loads(connection.execute(query).scalar_one()))
