"""New records on their way into one transaction. Nothing else writes a reading or an event."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table, bindparam, func, select

from db.bulk import insert_rows
from db.quarantine import keep_count
from db.sequence import take_numbers
from db.tables import events, is_void, quarantine, reading_gauges, readings
from standards.scoring.piece import PIECE_DEPTH

_IDS_A_QUERY = 5000

_BY_ID = {
    table: select(table.c.id, table.c.sent, answer).where(
        table.c.station == bindparam("station"), table.c.id.in_(bindparam("ids", expanding=True))
    )
    for table, answer in ((readings, readings.c.verdict), (events, events.c.kind))
}
_OF_PIECE = (
    select(readings.c.sent, readings.c.verdict)
    .where(readings.c.serial == bindparam("serial"), readings.c.feature_id == bindparam("feature"))
    .where(~is_void)
    .order_by(readings.c.seq.desc())
    .limit(PIECE_DEPTH)
)


class Known(NamedTuple):
    sent: str
    verdict: str


class Batch:
    """Gathers rows, so that each table gets one bulk insert."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self._rows: list[tuple[Table, dict[str, Any]]] = []
        self._gauges: list[tuple[dict[str, Any], str]] = []
        self._digests: set[str] = set()

    def add(self, table: Table, row: dict[str, Any]) -> None:
        self._rows.append((table, row))

    def add_reading(self, row: dict[str, Any], gauges: Collection[str]) -> None:
        self._rows.append((readings, row))
        if gauges:
            self._gauges += [(row, gauge) for gauge in set(gauges)]

    def set_aside(self, row: dict[str, Any]) -> None:
        """Add to the quarantine, unless the same thing is there already."""
        digest = row["digest"]
        held = select(quarantine.c.seq).where(quarantine.c.digest == digest)
        if digest not in self._digests and self.connection.scalar(held) is None:
            self.add(quarantine, row)
        self._digests.add(digest)

    def unreadable_since(self, station: str, since: datetime) -> tuple[int, int]:
        """How many things without an id the quarantine has from a station, and their bytes."""
        kept = func.coalesce(func.sum(func.length(quarantine.c.payload)), 0)
        query = select(func.count(), kept).where(
            quarantine.c.station == station,
            quarantine.c.id.is_(None),
            quarantine.c.received > since,
        )
        count, size = self.connection.execute(query).one()
        return count, size

    def flush(self) -> None:
        if not self._rows:
            return
        by_table = defaultdict(list)
        numbers = take_numbers(self.connection, len(self._rows))
        for seq, (table, row) in zip(numbers, self._rows, strict=True):
            row["seq"] = seq
            by_table[table].append(row)
        if set_aside := by_table.get(quarantine):
            keep_count(self.connection, len(set_aside))
        for table, rows in by_table.items():
            insert_rows(self.connection, table, rows)
        if used := [{"gauge": gauge, "reading_seq": row["seq"]} for row, gauge in self._gauges]:
            insert_rows(self.connection, reading_gauges, used)
        self._rows.clear()
        self._gauges.clear()

    def known(self, table: Table, station: str, ids: Collection[str]) -> dict[str, Known]:
        """The stored readings or events that have these ids."""
        found, wanted = {}, list(ids)
        for start in range(0, len(wanted), _IDS_A_QUERY):
            values = {"station": station, "ids": wanted[start : start + _IDS_A_QUERY]}
            for id_, sent, answer in self.connection.execute(_BY_ID[table], values):
                found[id_] = Known(sent, answer)
        return found

    def id_starting(self, table: Table, station: str, prefix: str) -> str | None:
        query = select(table.c.id).where(table.c.station == station, table.c.id.startswith(prefix))
        found: str | None = self.connection.scalar(query.limit(1))
        return found

    def standing(self, station: str, id_: str) -> dict[str, Any] | None:
        """A reading's result and whether it is void; None if it has not come."""
        self.flush()
        query = select(readings.c.result, is_void.label("void"))
        named = query.where(readings.c.station == station, readings.c.id == id_)
        row = self.connection.execute(named).first()
        return row._asdict() if row else None

    def piece(self, feature_id: int, serial: str) -> list[Known]:
        """One piece's readings so far, oldest first, without the voided."""
        self.flush()
        newest_first = self.connection.execute(_OF_PIECE, {"feature": feature_id, "serial": serial})
        return [Known(*row) for row in newest_first][::-1]
