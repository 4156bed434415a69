"""Laying out a table of any length, in time that grows only with that length."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from reportlab import platypus

from dashboards.figures import style
from dashboards.reports.document import Cell, Table, Toned
from dashboards.reports.lettering import (
    BOLD,
    COLOURS,
    Face,
    is_native,
    paragraph,
    tidy,
    width_of,
)

_BODY = Face(7.5)
_HEAD = Face(7, BOLD, style.MUTED)
_PAD = 3.5
_ROW = _BODY.leading + 4


class Rows(platypus.Flowable):
    """ReportLab measures all remaining rows at each page break, so it gets one page's at a time."""

    def __init__(self, table: Table, widths: Sequence[float], first: int = 0) -> None:
        super().__init__()
        self._table, self._widths, self._first = table, widths, first
        self.spaceAfter = 8

    @classmethod
    def of(cls, table: Table, room: float) -> "Rows":
        used = [at for at in range(len(table.headings)) if any(row[at] for row in table.rows)]
        rows = [[row[at] for at in used] for row in table.rows]
        table = replace(table, headings=[table.headings[at] for at in used], rows=rows)
        return cls(table, _widths(table, room))

    def wrap(self, aW: float, aH: float) -> tuple[float, float]:
        if (len(self._table.rows) - self._first) * _ROW > aH:
            return aW, aH + 1
        self._laid = self._lay(self._table.rows[self._first :])
        return self._laid.wrap(aW, aH)

    def draw(self) -> None:
        self._laid.drawOn(self.canv, 0, 0)

    def split(self, aW: float, aH: float) -> list[platypus.Flowable]:
        rows = self._table.rows[self._first : self._first + int(aH / _ROW) + 1]
        laid: Any = self._lay(rows)
        if not (parts := laid.split(aW, aH)):
            if aH < 600:
                return []
            # One row is taller than a page.
            rows = rows[:1]
            parts = self._lay(rows, within_rows=True).split(aW, aH)
        else:
            parts, rows = parts[:1], rows[: parts[0]._nrows - 1]
        if (done := self._first + len(rows)) < len(self._table.rows):
            parts.append(Rows(self._table, self._widths, done))
        return list(parts)

    def _lay(self, rows: Sequence[Sequence[Cell]], within_rows: bool = False) -> platypus.Table:
        headings = self._table.headings
        right = [heading in self._table.numbers for heading in headings]
        rules: list[Any] = [
            ("FONT", (0, 0), (-1, -1), _BODY.font, _BODY.size, _BODY.leading),
            ("TEXTCOLOR", (0, 0), (-1, -1), _BODY.colour),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
            *((f"{side}PADDING", (0, 0), (-1, -1), _PAD) for side in ("LEFT", "RIGHT")),
            *((f"{side}PADDING", (0, 0), (-1, -1), 2) for side in ("TOP", "BOTTOM")),
            ("BACKGROUND", (0, 0), (-1, 0), style.GRID),
            ("LINEBELOW", (0, 0), (-1, -1), 0.3, style.RULE),
            *(("ALIGN", (x, 0), (x, -1), "RIGHT") for x, flush in enumerate(right) if flush),
        ]
        cells: list[list[Any]] = [
            [paragraph(h, replace(_HEAD, right=r)) for h, r in zip(headings, right, strict=True)]
        ]
        for y, row in enumerate(rows, 1):
            cells.append([])
            for x, cell in enumerate(row):
                text, face = _lettered(cell)
                # A bare string costs a tenth of a paragraph.
                if is_native(text) and width_of(text, face) <= self._widths[x] - 2 * _PAD:
                    cells[y].append(text)
                    if face is not _BODY:
                        rules.append(("FONTNAME", (x, y), (x, y), face.font))
                        rules.append(("TEXTCOLOR", (x, y), (x, y), face.colour))
                else:
                    cells[y].append(paragraph(text, replace(face, right=right[x])))
        return platypus.Table(
            cells, self._widths, style=rules, repeatRows=1, splitInRow=int(within_rows)
        )


def _lettered(cell: Cell) -> tuple[str, Face]:
    if isinstance(cell, Toned):
        return tidy(cell.text), Face(_BODY.size, BOLD, COLOURS[cell.tone])
    return tidy(cell), _BODY


def _widths(table: Table, room: float) -> list[float]:
    """Narrow columns get all they need, and the wide ones share the rest."""
    wanted = [
        max(
            *(width_of(word, _HEAD) for word in tidy(heading).split()),
            *(width_of(*_lettered(cell)) for cell in {row[at] for row in table.rows}),
        )
        + (2 * _PAD + 1)
        for at, heading in enumerate(table.headings)
    ]
    if (spare := room - sum(wanted)) >= 0:
        return [width + spare / len(wanted) for width in wanted]
    widths = list(wanted)
    for done, at in enumerate(sorted(range(len(wanted)), key=wanted.__getitem__)):
        widths[at] = min(wanted[at], room / (len(wanted) - done))
        room -= widths[at]
    return widths
