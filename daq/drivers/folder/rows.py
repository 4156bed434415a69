"""A dropped file as frames, which are the same each time it is read."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from daq.drivers.protocol import Frame, LengthUnit, Meaning
from daq.files import FileOptions, read_rows
from standards.errors import InputError

_UNITS: dict[object, LengthUnit] = {"mm": "mm", "in": "in"}


def file_frames(path: Path, options: FileOptions) -> Iterator[Frame]:
    """A reading for each good row, and a fault for each bad one."""
    try:
        yield from _row_frames(path, options)
    except (InputError, PermissionError) as error:
        cause = str(error).removeprefix(f"{path}: ")
        yield Frame(Meaning.FAULT, text=f"{path.name}: {cause}")


def _row_frames(path: Path, options: FileOptions) -> Iterator[Frame]:
    written = datetime.fromtimestamp(path.stat().st_mtime, UTC).isoformat()
    with path.open("rb") as file:
        drop = [path.name, written, hashlib.file_digest(file, "sha256").hexdigest()]
    equal: Counter[str] = Counter()
    for row in read_rows(path, options):
        where = f"{path.name}: row {row.number}"
        if row.problem:
            yield Frame(Meaning.FAULT, text=f"{where}: {row.problem}")
            continue
        fields = dict(row.fields)
        if "time" in fields and "T00:00:00" not in str(fields["time"]):
            content = _digest(fields)
            equal[content] += 1
            id = _digest([content, equal[content]])
        else:
            # With no time of day, two good parts may well give two equal files.
            id = _digest([drop, row.number])
        id = str(fields.pop("id", None) or id)
        unit = _UNITS.get(fields.pop("unit", None))
        fields.setdefault("time", written)
        yield Frame(Meaning.READING, text=where, unit=unit, fields=fields, id=id)


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]
