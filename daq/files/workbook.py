"""Excel workbooks: from a sheet's typed cells to the grid that a table is read from."""

import re
import warnings
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import islice, repeat
from pathlib import Path
from typing import IO, Any
from zipfile import BadZipFile, ZipFile

from daq.files.cells import UNCALCULATED, Exact
from daq.files.fields import MEASUREMENTS
from daq.files.headings import field_of
from daq.files.options import FileOptions
from daq.files.record import Record, Sought
from daq.files.table import HEAD_ROWS, Line, find_header, read_table
from standards.errors import InputError

_MOST_UNPACKED = 2 << 30
_MOST_IN_MEMORY = 128 << 20  # Everything but the sheets, which are streamed.
_MOST_PACKING = 100  # Sheets of figures pack about 10 to 1.
_LAST_ROW = 1 << 20
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']""")
# What zipfile, the XML parser and openpyxl raise for a damaged file.
_DAMAGE = (
    BadZipFile,
    zlib.error,
    EOFError,
    SyntaxError,
    LookupError,
    ValueError,
    TypeError,
    AttributeError,
    RuntimeError,
)

Merges = dict[int, dict[int, int]]
"""By first row and then column: the last row of each cell that is merged downwards."""


def read_workbook(path: Path, options: FileOptions, sought: Sought) -> Iterator[Record]:
    try:
        with ExitStack() as stack:
            archive = stack.enter_context(_archive(path, stack.enter_context(path.open("rb"))))
            sheet = _choose(path, _open(path, stack, results=True), options.sheet, sought)
            with archive.open(sheet._worksheet_path) as xml:
                has_formulas, merges = _survey(xml)
            formulas = _open(path, stack, results=False)[sheet.title] if has_formulas else None
            records = read_table(path, _lines(sheet, formulas), sought, grid=True)
            for record in _filled_down(records, merges):
                yield replace(record, sheet=sheet.title)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from error
    except _DAMAGE as error:
        raise InputError(f"{path}: damaged, or not an .xlsx workbook ({error})") from error


def _archive(path: Path, stream: IO[bytes]) -> ZipFile:
    """zipfile never unpacks more than a member declares, so the declared sizes can be trusted."""
    if stream.read(4) == b"\xd0\xcf\x11\xe0":
        raise InputError(f"{path}: an old .xls, or locked by a password; save it as a plain .xlsx")
    archive = ZipFile(stream)
    total = sum(member.file_size for member in archive.infolist())
    held = sum(m.file_size for m in archive.infolist() if "worksheets/" not in m.filename)
    likely = max(_MOST_PACKING * path.stat().st_size, 8 << 20)
    if total > min(likely, _MOST_UNPACKED) or held > _MOST_IN_MEMORY:
        raise InputError(f"{path}: unpacks to {total >> 20:,} MiB, too much; save the sheet as CSV")
    return archive


def _open(path: Path, stack: ExitStack, *, results: bool) -> Any:
    from openpyxl import load_workbook

    # Its warnings are about styles and extensions that a saved copy would lose.
    warnings.filterwarnings("ignore", module="openpyxl")
    book = load_workbook(path, read_only=True, data_only=results, keep_links=False)
    stack.enter_context(closing(book))
    sheets: list[Any] = book.worksheets
    for sheet in sheets:
        sheet.reset_dimensions()  # Some programs state too few rows.
    return book


def _choose(path: Path, book: Any, name: str | None, sought: Sought) -> Any:
    sheets = book.worksheets
    if name is not None:
        found = [sheet for sheet in sheets if sheet.title.casefold() == name.casefold()]
    else:
        shown = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
        heads = ((sheet, list(islice(_lines(sheet, None), HEAD_ROWS))) for sheet in shown)
        found = [sheet for sheet, head in heads if find_header(head, sought).rank] or shown[:1]
    if len(found) != 1:
        lack = "several sheets of readings" if found else "no such sheet"
        names = ", ".join(repr(sheet.title) for sheet in found or sheets)
        raise InputError(f"{path} has {lack}; choose with --sheet among {names}")
    return found[0]


def _survey(xml: IO[bytes]) -> tuple[bool, Merges]:
    """Whether there are formulas, and the merged cells: streaming, openpyxl tells neither."""
    from openpyxl.utils import column_index_from_string

    has_formulas, text = False, b""
    merges: Merges = defaultdict(dict)
    while chunk := xml.read(1 << 20):
        text = text[-64:] + chunk
        has_formulas = has_formulas or bool(_FORMULA.search(text))
        for column, first, last in _MERGED.findall(text):
            if first != last:
                merges[int(first)][column_index_from_string(column.decode()) - 1] = int(last)
    return has_formulas, merges


def _lines(sheet: Any, formulas: Any) -> Iterator[Line]:
    written = repeat(()) if formulas is None else formulas.iter_rows()
    rows = zip(islice(sheet.iter_rows(), _LAST_ROW), written, strict=False)
    for number, (row, sources) in enumerate(rows, 1):
        cells = list(map(_text, row))
        for at, source in enumerate(sources):
            # A formula whose result is the empty text has the type `str`.
            if source.data_type == "f" and row[at].value is None and row[at].data_type != "str":
                cells[at] = UNCALCULATED
        while cells and not cells[-1]:
            cells.pop()
        yield Line(number, cells)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if type(value) in (int, float):
        digits = f"{value:.15g}" if isinstance(value, float) else str(value)
        if digits.isdigit() and not cell.number_format.strip("0"):  # 7 that is shown as 007
            digits = digits.zfill(len(cell.number_format))
        return Exact(digits)
    if isinstance(value, timedelta) and timedelta() <= value < timedelta(days=1):
        value = (datetime.min + value).time()
    return value.isoformat() if isinstance(value, date | time) else str(value)


def _filled_down(records: Iterator[Record], merges: Merges) -> Iterator[Record]:
    """A part or a date merged over several rows is of each. A measurement was taken only once."""
    running: dict[int, tuple[int, object]] = {}
    for record in records:
        for at, last in merges.get(record.number, {}).items():
            if at < len(record.cells) and field_of(record.headings[at]) not in MEASUREMENTS:
                running[at] = last, record.cells[at]
        running = {at: merge for at, merge in running.items() if merge[0] >= record.number}
        if running:
            cells = [*record.cells, *[""] * (max(running) + 1 - len(record.cells))]
            for at, (_, cell) in running.items():
                cells[at] = cell
            record = replace(record, cells=cells)
        yield record
