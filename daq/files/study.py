"""The table of a measurement study: a row for each reading, saved any way that readings may be."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from pathlib import Path

from daq.files.cells import PASSED, TRUTH, Exact, is_blank, parse_quantity
from daq.files.column import decimal_mark, is_gap
from daq.files.formats import read_records
from daq.files.headings import is_headed, spelling, split_unit
from daq.files.options import FileOptions
from daq.files.record import Record, Sought
from daq.files.table import SUMMARY, SUMMARY_ROW
from daq.files.units import Measure
from standards.errors import InputError
from standards.wording import either, shown

MOST_ROWS = 10_000

# Each column's headings, the likeliest first.
COLUMNS = {
    "part": "part, part no, part number, part id, sample, piece, serial, master",
    "appraiser": "appraiser, operator, inspector, assessor",
    "trial": "trial, trial no, repeat, replicate, repetition, run",
    "value": "value, measured value, measurement, reading, pitch diameter, over wires, diameter",
    "reference": "reference, standard, ref, reference decision, reference value, master value",
    "decision": "decision, result, rating, verdict, value",
}
_LABELS = ("part", "appraiser", "trial")
_ACCEPTS = TRUTH | PASSED | {"go": True, "no go": False, "nogo": False, "no-go": False}
_ACCEPTS |= {"not go": False}

_Cells = list[tuple[Record, object]]


@dataclass
class StudyTable:
    """Only the columns that the file has. NaN is an empty cell; a decision to accept is 1."""

    labels: dict[str, list[str]] = field(default_factory=dict)
    numbers: dict[str, list[float]] = field(default_factory=dict)
    unit: Measure | None = None

    def note_unit(self, unit: Measure | None) -> None:
        if unit and self.unit and unit != self.unit:
            raise InputError("its unit differs from the rest; a study takes one unit throughout")
        self.unit = self.unit or unit


def read_study(
    path: Path, needed: Sequence[str], optional: Sequence[str], options: FileOptions
) -> StudyTable:
    """Where `decision` is needed, `reference` holds decisions too. No bad row is passed over."""
    table = StudyTable()
    for name, cells in _columns(path, needed, optional, options).items():
        if name in _LABELS:
            table.labels[name] = []
        else:
            table.numbers[name] = []
        read = _decision if "decision" in needed else _measure(table, path, name, cells, options)
        for record, cell in cells:
            try:
                if name in _LABELS:
                    table.labels[name].append(_label(cell))
                else:
                    table.numbers[name].append(math.nan if is_gap(cell) else read(record, cell))
            except InputError as error:
                raise InputError(f"{path}: row {record.number}: {name}: {error}") from None
    return table


def _columns(
    path: Path, needed: Sequence[str], optional: Sequence[str], options: FileOptions
) -> dict[str, _Cells]:
    wanted = (*needed, *optional)

    def rank(cells: Sequence[str]) -> int:
        places = [_places(cells, name, options) for name in wanted]
        return sum(map(bool, places)) if all(places[: len(needed)]) else 0

    missing = f"this study needs a column headed {either(needed, 'and')}"
    missing = missing.replace("a column", "columns") if len(needed) > 1 else missing
    records = list(islice(read_records(path, options, Sought(rank, missing)), MOST_ROWS + 1))
    if len(records) > MOST_ROWS:
        raise InputError(f"{path}: a study takes up to {MOST_ROWS:,} rows")
    laid = {
        headings: {name: _place(path, headings, name, options) for name in wanted}
        for headings in {record.headings for record in records}
    }
    found = {name for places in laid.values() for name, at in places.items() if at is not None}
    columns: dict[str, _Cells] = {name: [] for name in wanted if name in found}
    for record in records:
        places = laid[record.headings]
        row = {name: _cell(record, places[name]) for name in columns}
        if record.problem and not record.problem.endswith(SUMMARY_ROW):
            raise InputError(f"{path}: row {record.number}: {record.problem}")
        # An appraiser may be called Max.
        whole = "appraiser" in row and not any(map(is_blank, row.values()))
        if whole or not SUMMARY.fullmatch(str(next(filter(None, record.cells), ""))):
            for name, cell in row.items():
                columns[name].append((record, cell))
    if not any(columns.values()) or not found >= set(needed):
        raise InputError(f"{path}: no readings; {missing}")
    return columns


def _cell(record: Record, at: int | None) -> object:
    return record.cells[at] if at is not None and at < len(record.cells) else None


def _places(headings: Sequence[str], name: str, options: FileOptions) -> list[int]:
    """A column that the user mapped outranks the usual headings."""
    mapped = [heading for heading, column in options.mapped.items() if column == name]
    taken = {spelling(heading) for heading in options.mapped}
    usual = [word for word in COLUMNS[name].split(", ") if spelling(word) not in taken]
    for word in mapped or usual:
        if places := [at for at, heading in enumerate(headings) if is_headed(heading, word)]:
            return places
    return []


def _place(path: Path, headings: Sequence[str], name: str, options: FileOptions) -> int | None:
    places = _places(headings, name, options)
    if len(places) > 1:
        raise InputError(f"{path}: {len(places)} columns are headed {shown(headings[places[0]])}")
    return places[0] if places else None


def _label(cell: object) -> str:
    if is_blank(cell, name=True):
        raise InputError("the cell is empty")
    return str(cell).strip()


def _decision(_record: Record, cell: object) -> float:
    accepts = _ACCEPTS.get(str(cell).strip().lower().removesuffix("."))
    if accepts is None:
        raise InputError(
            f"{shown(str(cell))} is no decision; write 1 or 0, OK or NOK, pass or fail"
        )
    return float(accepts)


def _measure(
    table: StudyTable, path: Path, name: str, cells: _Cells, options: FileOptions
) -> Callable[[Record, object], float]:
    decimal = options.decimal or (None if name in _LABELS else decimal_mark(path, cells))

    @cache
    def headed_unit(headings: tuple[str, ...]) -> Measure | None:
        return split_unit(headings[_places(headings, name, options)[0]])[1]

    def read(record: Record, cell: object) -> float:
        size, unit = parse_quantity(cell if isinstance(cell, str) else Exact(cell), decimal)
        table.note_unit(unit or headed_unit(record.headings))
        return float(size)

    return read
