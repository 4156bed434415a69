"""The characteristics of a Q-DAS file that are tied to a thread, as rows of readings."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from daq.files.cells import Exact
from daq.files.dfq.characteristics import Characteristic, choose, describe, listed
from daq.files.dfq.keys import BATCH_MARK, Key
from daq.files.dfq.lines import is_dfq
from daq.files.dfq.values import Value, read_values
from daq.files.fields import MEASUREMENTS
from daq.files.headings import lay_out
from daq.files.options import FileOptions
from daq.files.record import Record, Sought
from daq.files.units import unit_named
from standards.errors import InputError

_CATALOGUED = {"operator": Key.OPERATOR, "machine": Key.MACHINE, "gauge": Key.GAUGE}


@dataclass(frozen=True)
class _Tie:
    part: str
    feature: str
    heading: str
    """Says what kind of reading the values are."""
    field: str | None


def read_dfq(path: Path, options: FileOptions, _sought: Sought) -> Iterator[Record]:
    characteristics = describe(path, options.encoding)
    ties = _ties(path, characteristics, options)
    if not ties:
        raise InputError(
            f"{path}: no characteristic is tied to a thread; name one as a feature in the plan, "
            f"or give --thread with --characteristic. It has {listed(characteristics)}"
        )
    for value in read_values(path, characteristics, options.encoding):
        if value.measured and (tie := ties.get(value.characteristic.index)):
            yield _record(value, tie)


def untied(path: Path, options: FileOptions) -> list[Characteristic]:
    """The characteristics that give no readings. A file of another format has none."""
    if not is_dfq(path):
        return []
    characteristics = describe(path, options.encoding)
    ties = _ties(path, characteristics, options)
    return [each for each in characteristics if each.index not in ties]


def _ties(path: Path, among: Sequence[Characteristic], options: FileOptions) -> dict[int, _Tie]:
    part, feature = options.supplied.get("part"), options.supplied.get("feature")
    by_flag = bool(options.characteristic or feature or "thread" in options.supplied)
    several_parts = len({each.part for each in among}) > 1
    if by_flag:
        name = options.characteristic or (feature if len(among) > 1 else None)
        among = [choose(path, among, name, part)]
    ties = {}
    for each in among:
        if several_parts and part not in (None, each.part):
            continue
        owner = part or each.part
        names = (feature,) if feature else (each.name, each.number)
        planned = [name for name in names if (owner, name) in options.planned]
        if planned or by_flag:
            [column] = lay_out((each.title,), options.mapped)
            heading = each.title if column.field in MEASUREMENTS else _diameter(each.title)
            named = planned[0] if planned else feature or each.title
            ties[each.index] = _Tie(owner, named, heading, column.field)
    return ties


def _diameter(title: str) -> str:
    crest = re.search(r"\b(major|minor)\b", title, re.IGNORECASE)
    return f"{crest[1]} diameter" if crest else "value"


def _record(value: Value, tie: _Tie) -> Record:
    cells = {
        "part": tie.part,
        "feature": tie.feature,
        "serial": value.fields.get(Key.SERIAL, ""),
        "lot": value.fields.get(Key.BATCH, "").removeprefix(BATCH_MARK),
    }
    for name, key in _CATALOGUED.items():
        if value.fields.get(key, "0") != "0":
            cells[name] = value.fields[key]
    problem = None
    try:
        time = value.time()
        cells["time"] = time.isoformat() if time else ""
        cells[tie.heading] = (
            _outcome(value, tie) if value.characteristic.attribute else _size(value)
        )
    except InputError as error:
        problem = f"{value.characteristic.title}: {error}"
        cells |= {f"K{key:04}": text for key, text in value.fields.items()}
    return Record(value.place, tuple(cells), list(cells.values()), problem)


def _size(value: Value) -> str:
    unit = value.characteristic.unit
    if unit and not unit_named(unit):
        raise InputError(f"{unit!r} is no unit of a thread's sizes")
    return Exact(f"{value.size()!r} {unit}".strip())


def _outcome(value: Value, tie: _Tie) -> str:
    defects, pieces = value.sample()
    if pieces != 1 or defects not in (0, 1):
        raise InputError(
            f"{defects:g} defects in {pieces:g} pieces is a count, not one piece's reading; "
            "pitchline chart charts it"
        )
    if tie.field not in ("go", "nogo"):
        title = value.characteristic.title
        raise InputError(f'say which gauge it is, with --map "{title}=go" or --map "{title}=nogo"')
    return "NOK" if defects else "OK"
