"""The formats that can be written, by extension."""

from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any
from zoneinfo import ZoneInfo

from db.export import Stored
from spc.service.export.dfq import write_dfq
from spc.service.export.parquet import write_parquet
from spc.service.export.rows import record
from spc.service.export.text import write_csv, write_json_lines
from spc.service.export.workbook import write_workbook
from standards.errors import InputError
from standards.wording import either

_CHUNK = 1 << 16
_PIECES_A_CHUNK = 1000


@dataclass(frozen=True)
class Format:
    title: str
    media_type: str
    write: Callable[[Iterable[dict[str, Any]]], Iterator[bytes]]

    def chunks(self, readings: Iterable[Stored], zone: ZoneInfo) -> Generator[bytes, None, None]:
        """The file's bytes. While a format has none to give yet, empty chunks let a caller stop."""
        held = bytearray()
        for number, piece in enumerate(self.write(record(each, zone) for each in readings), 1):
            held += piece
            if len(held) >= _CHUNK or number % _PIECES_A_CHUNK == 0:
                yield bytes(held)
                held.clear()
        yield bytes(held)


FORMATS = {
    "csv": Format("CSV", "text/csv; charset=utf-8", write_csv),
    "xlsx": Format(
        "Excel workbook",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        write_workbook,
    ),
    "parquet": Format("Parquet", "application/vnd.apache.parquet", write_parquet),
    "jsonl": Format("JSON Lines", "application/x-ndjson", write_json_lines),
    "dfq": Format("Q-DAS DFQ", "text/plain; charset=windows-1252", write_dfq),
}


def format_named(extension: str) -> Format:
    name = extension.lower().removeprefix(".").replace("ndjson", "jsonl")
    if name not in FORMATS:
        raise InputError(f"an export is {either(FORMATS)}, not {extension[:40]!r}")
    if name == "parquet" and find_spec("pyarrow") is None:
        raise InputError("Parquet needs pyarrow: pip install 'pitchline[parquet]'")
    return FORMATS[name]
