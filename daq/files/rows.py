"""A file as a stream of rows, each with the fields of a reading or the reason why not."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path

from daq.files.dates import Calendar, UnsettledOrder
from daq.files.exported import Exported, is_export, read_exported
from daq.files.fields import MEASUREMENTS, check_supplied, filled_cells, time_text, to_fields
from daq.files.formats import read_records
from daq.files.headings import Column, is_headed, lay_out
from daq.files.options import UNAIDED, FileOptions
from daq.files.record import Record, Sought
from standards.errors import InputError


@dataclass(frozen=True)
class Row:
    number: int
    """As a spreadsheet shows it; the line in JSON Lines; the place from 1 in a JSON array."""
    fields: Mapping[str, object]
    """JSON values, ready for `parse_reading`. With a problem, the cells as they stand."""
    problem: str | None = None
    sheet: str = ""
    exported: Exported | None = None
    """Set in a file that `pitchline export` wrote."""


def read_rows(path: Path | str, options: FileOptions = UNAIDED) -> Iterator[Row]:
    """Stream a file of readings. Raises InputError where the file as a whole cannot be read."""
    path = Path(path)
    check_supplied(options)
    calendar = Calendar(options.date_order, partial(_times, path, options))
    dated = False
    for record, columns in _laid_out(path, options):
        problem = record.problem
        if problem is None:
            try:
                fields, exported = _read(record, columns, options, calendar)
            except InputError as error:
                if isinstance(error, UnsettledOrder) and not dated:
                    # It is the file's way of writing dates: one message, not one for each row.
                    raise InputError(f"{path}: row {record.number}: {error}") from None
                problem = str(error)
            else:
                dated = dated or "time" in fields
                yield Row(record.number, fields, sheet=record.sheet, exported=exported)
                continue
        raw: dict[str, object] = {}
        for position, (column, cell) in enumerate(zip(columns, record.cells, strict=False), 1):
            name = column.field or column.heading
            if cell != "":
                raw[f"{name} (column {position})" if name in raw else name] = cell
        yield Row(record.number, raw, problem, record.sheet)


def _read(
    record: Record, columns: Sequence[Column], options: FileOptions, calendar: Calendar
) -> tuple[dict[str, object], Exported | None]:
    if is_export(record.headings):
        cells = dict(zip(record.headings, record.cells, strict=False))
        return read_exported(cells, record.typed, calendar)
    return to_fields(columns, record.cells, options, calendar), None


def _laid_out(path: Path, options: FileOptions) -> Iterator[tuple[Record, tuple[Column, ...]]]:
    columns_of = lru_cache(maxsize=64)(partial(lay_out, mapped=options.mapped))
    unseen = set(options.mapped)

    def rank(cells: Sequence[str]) -> int:
        fields = {column.field for column in columns_of(tuple(cells))} - {None}
        return len(fields) if fields & MEASUREMENTS else 0

    missing = (
        "no column holds a measurement, such as over_wires, value, l1 or GO; "
        'name one with --map "HEADING=over_wires"'
    )
    record = None
    for record in read_records(path, options, Sought(rank, missing)):
        if unseen:
            unseen -= {name for name in unseen for at in record.headings if is_headed(at, name)}
        yield record, columns_of(record.headings)
    if unseen and record:
        raise InputError(f"{path}: --map names {min(unseen)!r}, but no column has that heading")


def _times(path: Path, options: FileOptions) -> Iterator[str]:
    for record, columns in _laid_out(path, options):
        if record.problem is None:
            with suppress(InputError):
                yield time_text(filled_cells(columns, record.cells))
