"""Excel workbooks. openpyxl spools each sheet to disk, and packs them at the end."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import partial
from tempfile import TemporaryFile
from typing import Any

from spc.service.export.rows import COLUMNS, cells

SHEET_ROWS = 1_048_576
"""Excel's limit, which counts the header."""

_HEADINGS = [*COLUMNS]
_HEADINGS.insert(_HEADINGS.index("time") + 1, "local_time")
_WIDTHS = {"time": 32, "received": 32, "void_time": 32, "local_time": 20, "reasons": 50}


def write_workbook(records: Iterable[dict[str, Any]]) -> Iterator[bytes]:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    try:
        sheet, room = _add_sheet(book), SHEET_ROWS - 1
        for record in records:
            if not room:
                sheet, room = _add_sheet(book), SHEET_ROWS - 1
            # Excel's dates have no zone: `time` keeps it as text, and this one sorts and charts.
            row = cells(record)
            row = {name: _cell(sheet, value) for name, value in row.items()}
            row["local_time"] = record["time"].replace(tzinfo=None)
            sheet.append([row.get(name) for name in _HEADINGS])
            room -= 1
            yield b""
        with TemporaryFile() as packed:
            book.save(packed)
            packed.seek(0)
            yield from iter(partial(packed.read, 1 << 16), b"")
    finally:
        _discard_spools(book)


def _add_sheet(book: Any) -> Any:
    from openpyxl.utils import get_column_letter

    number = len(book.worksheets) + 1
    sheet = book.create_sheet("Readings" if number == 1 else f"Readings {number}")
    sheet.freeze_panes = "A2"
    for place, name in enumerate(_HEADINGS, 1):
        width = _WIDTHS.get(name, max(12, len(name) + 3))
        sheet.column_dimensions[get_column_letter(place)].width = width
    sheet.append(_HEADINGS)
    return sheet


def _cell(sheet: Any, value: object) -> object:
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, str) and value.startswith(("=", "#")):
        from openpyxl.cell import WriteOnlyCell

        cell = WriteOnlyCell(sheet, value)
        cell.data_type = "s"  # openpyxl takes these for a formula or an error
        return cell
    return value


def _discard_spools(book: Any) -> None:
    """After a broken download, openpyxl would keep them until the process ends."""
    for sheet in book.worksheets:
        if not sheet.closed:
            sheet.close()
            sheet._writer.cleanup()
