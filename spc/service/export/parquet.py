"""Parquet, a row group at a time."""

import io
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import islice
from typing import Any

from spc.service.export.rows import COLUMNS, cells

_BATCH = 1000
_BATCHES_A_GROUP = 16


class _Sink(io.RawIOBase):
    """Holds what was written until it is taken."""

    def __init__(self) -> None:
        self._held: list[bytes] = []

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._held.append(bytes(data))
        return len(data)

    def take(self) -> bytes:
        held, self._held = self._held, []
        return b"".join(held)


def write_parquet(records: Iterable[dict[str, Any]]) -> Iterator[bytes]:
    import pyarrow as pa
    from pyarrow.parquet import ParquetWriter

    types = {
        str: pa.string(),
        float: pa.float64(),
        int: pa.int64(),
        bool: pa.bool_(),
        datetime: pa.timestamp("us", "UTC"),
    }
    schema = pa.schema({name: types[kind] for name, kind in COLUMNS.items()})
    rows, sink, group = map(cells, records), _Sink(), []
    with ParquetWriter(sink, schema) as writer:
        while batch := list(islice(rows, _BATCH)):
            group.append(pa.RecordBatch.from_pylist(batch, schema))
            if len(group) == _BATCHES_A_GROUP:
                writer.write_table(pa.Table.from_batches(group))
                group.clear()
            yield sink.take()
        if group:
            writer.write_table(pa.Table.from_batches(group))
    yield sink.take()
