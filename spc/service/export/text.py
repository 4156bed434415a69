"""CSV and JSON Lines."""

import codecs
import csv
import io
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from daq.files.exported import OTHER_FIELDS, OURS, guarded
from spc.service.export.rows import COLUMNS, as_json, cells

_PLACES = {name: place for place, name in enumerate(COLUMNS)}


def write_csv(records: Iterable[dict[str, Any]]) -> Iterator[bytes]:
    # Without the mark, Excel reads UTF-8 in the machine's code page.
    yield codecs.BOM_UTF8 + _line(COLUMNS)
    for record in records:
        row = [""] * len(COLUMNS)
        for name, value in cells(record).items():
            row[_PLACES[name]] = _text(value)
        yield _line(row)


def _line(row: Iterable[str]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerow(row)
    return text.getvalue().encode()


def _text(value: object) -> str:
    if isinstance(value, str):
        return guarded(value)
    if isinstance(value, datetime):
        return value.isoformat()
    return str(value).lower()


def write_json_lines(records: Iterable[dict[str, Any]]) -> Iterator[bytes]:
    for record in records:
        line: dict[str, Any] = {
            name: value.isoformat() if isinstance(value, datetime) else value
            for name, value in record.items()
        }
        other = line.pop(OTHER_FIELDS)
        line |= {name: value for name, value in other.items() if name not in OURS}
        if clashing := {name: value for name, value in other.items() if name in OURS}:
            line[OTHER_FIELDS] = clashing
        text = as_json(line)
        for mark in "\x85\u2028\u2029":  # some readers end a line at these
            text = text.replace(mark, f"\\u{ord(mark):04x}")
        yield text.encode() + b"\n"
