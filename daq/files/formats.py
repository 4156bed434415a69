"""The formats that can be read, by extension."""

from collections.abc import Iterator
from pathlib import Path

from daq.files.delimited import read_delimited
from daq.files.dfq.lines import SUFFIXES
from daq.files.dfq.records import read_dfq
from daq.files.json_records import read_json, read_json_lines
from daq.files.options import FileOptions
from daq.files.record import Format, Record, Sought
from daq.files.workbook import read_workbook
from standards.errors import InputError

FORMATS: dict[str, Format] = {
    ".csv": read_delimited,
    ".tsv": read_delimited,
    ".txt": read_delimited,
    ".json": read_json,
    ".jsonl": read_json_lines,
    ".ndjson": read_json_lines,
    ".xlsx": read_workbook,
    ".xlsm": read_workbook,
    **dict.fromkeys(SUFFIXES, read_dfq),
}


def read_records(path: Path, options: FileOptions, sought: Sought) -> Iterator[Record]:
    reader = FORMATS.get(path.suffix.lower())
    if path.suffix.lower() in (".xls", ".xlsb", ".ods"):
        raise InputError(f"{path}: this kind of workbook cannot be read; save it as .xlsx or CSV")
    if reader is None:
        raise InputError(f"{path}: the name must end in one of {', '.join(FORMATS)}")
    return reader(path, options, sought)
