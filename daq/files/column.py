"""Any one column of a file, as numbers."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from daq.files.cells import Exact, is_blank, parse_quantity
from daq.files.formats import read_records
from daq.files.headings import field_of, is_headed
from daq.files.options import UNAIDED, DecimalMark, FileOptions
from daq.files.record import Record, Sought
from daq.files.rows import Row
from standards.errors import InputError

_EITHER_WAY = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_MARKS = {".": DecimalMark.POINT, ",": DecimalMark.COMMA}


def read_column(path: Path | str, name: str, options: FileOptions = UNAIDED) -> Iterator[Row]:
    """Stream one column. Each row's `fields` is `{name: float}`; a gap or a bad row has None."""
    path = Path(path)
    decimal = options.decimal or decimal_mark(path, _cells(path, name, options))
    first_unit = None
    for record, cell in _cells(path, name, options):
        value, problem = None, record.problem
        if problem is None and not is_gap(cell):
            try:
                size, unit = parse_quantity(cell if isinstance(cell, str) else Exact(cell), decimal)
                first_unit = first_unit or unit
                if unit and unit != first_unit:
                    raise InputError(f"{cell!r} is in another unit than the rows above")
                value = float(size)
            except InputError as error:
                problem = f"{name}: {error}"
        yield Row(record.number, {name: value}, problem)


def read_labels(path: Path | str, name: str, options: FileOptions = UNAIDED) -> list[str | None]:
    """One column as text, with None for an empty cell."""
    cells = _cells(Path(path), name, options)
    return [None if is_gap(cell) else str(cell).strip() for _, cell in cells]


def is_gap(cell: object) -> bool:
    return is_blank(cell) or (isinstance(cell, float) and math.isnan(cell)) or cell == "NaN"


def _cells(path: Path, name: str, options: FileOptions) -> Iterator[tuple[Record, object]]:
    missing = f"no column is headed {name!r}"
    sought = Sought(lambda cells: int(bool(_positions(cells, name))), missing)
    headings: tuple[str, ...] = ()
    positions: list[int] = []
    seen = False
    for record in read_records(path, options, sought):
        if record.headings != headings:
            headings, positions = record.headings, _positions(record.headings, name)
            if len(positions) > 1:
                raise InputError(f"{path}: {len(positions)} columns are headed {name!r}")
        seen = seen or bool(positions)
        yield record, next((record.cells[at] for at in positions if at < len(record.cells)), None)
    if headings and not seen:
        raise InputError(f"{path}: {missing} (found {', '.join(map(repr, headings[:30]))})")


def _positions(headings: Sequence[str], name: str) -> list[int]:
    field = field_of(name)
    return (
        [at for at, heading in enumerate(headings) if heading == name]
        or [at for at, heading in enumerate(headings) if is_headed(heading, name)]
        or [at for at, heading in enumerate(headings) if field == name == field_of(heading)]
    )


def decimal_mark(path: Path, cells: Iterable[tuple[Record, object]]) -> DecimalMark | None:
    """Unlike a thread's sizes, any column may reach thousands, so 1,234 needs the others' help."""
    doubtful: tuple[Record, re.Match[str]] | None = None
    proven = set()
    hundreds = False
    for record, cell in cells:
        if record.problem or type(cell) is not str:
            continue
        digits = re.sub(r"^[-+−]|[^\d.,]+$", "", cell)
        if found := _EITHER_WAY.fullmatch(digits):
            doubtful = doubtful or (record, found)
        elif found := re.fullmatch(r"(?:\d*|[\d,]+(?=\.)|[\d.]+(?=,))([.,])\d+", digits):
            proven.add(_MARKS[found[1]])
        hundreds = hundreds or bool(re.fullmatch(r"\d{3}", digits))
    if doubtful is None:
        return None
    record, found = doubtful
    if len(proven) == 1 and (_MARKS[found[1]] in proven or hundreds):
        return proven.pop()
    if not proven and not hundreds and (found[1] == "." or record.comma_is_decimal):
        return None
    raise InputError(
        f"{path}: row {record.number}: in {found[0]!r} the {_MARKS[found[1]]} could mark decimals "
        "or thousands; name the decimal mark with --decimal point or --decimal comma"
    )
