"""From a grid of cells to records: titles, the header, a row of units, blanks and totals."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, pairwise, zip_longest
from pathlib import Path
from statistics import mode, multimode

from daq.files.cells import clean
from daq.files.headings import field_of, split_unit
from daq.files.record import Record, Sought
from daq.files.units import unit_named
from standards.errors import InputError
from standards.wording import shown

HEAD_ROWS = 100
"""The header is looked for in this many rows."""

SUMMARY_ROW = "begins a summary row, not a reading"

_REMARK = re.compile(r"# +[^\W\d]")
SUMMARY = re.compile(
    r"(grand )?(totals?|sum|average|avg|mean|median|min(imum)?|max(imum)?|range|count"
    r"|st(andar)?d?\.? ?dev(iation)?|sigma|[cp]pk?|[ul][sc]l|nominal|target|tolerance)\.?:?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Line:
    number: int
    cells: Sequence[str]
    problem: str | None = None
    ended: bool = True
    """False for a last line without a line end, which may have been cut short."""


@dataclass(frozen=True)
class Header:
    index: int
    rank: int
    width: int

    @property
    def merit(self) -> tuple[int, int]:
        return self.rank, self.width


def find_header(head: Sequence[Line], sought: Sought) -> Header:
    """The first of the best-ranked rows; with rank 0, only the widest."""
    candidates = []
    for index, line in enumerate(head):
        cells = [text for text in map(clean, line.cells) if text]
        words = sum(not unit_named(text) and any(map(str.isalpha, text)) for text in cells)
        candidates.append(Header(index, sought.rank(cells), words))
    return max(candidates, key=lambda header: header.merit, default=Header(0, 0, 0))


def read_table(
    path: Path,
    lines: Iterator[Line],
    sought: Sought,
    *,
    comma_is_decimal: bool = False,
    grid: bool = False,
) -> Iterator[Record]:
    """In a `grid` each cell has its address, so none can have slipped into another column."""
    head = list(islice(lines, HEAD_ROWS))
    if not any(clean(cell) for line in head for cell in line.cells):
        raise InputError(f"{path}: the file is empty")
    header = find_header(head, sought)
    names = [clean(cell) for cell in head[header.index].cells]
    if not header.rank:
        seen = ", ".join(repr(name[:40]) for name in names[:30] if name)
        raise InputError(f"{path}: {sought.missing} (found {seen})")
    body = head[header.index + 1 :]
    units = [clean(cell) for cell in body[0].cells] if body else []
    # A lone N is a no, not a newton.
    named = any(unit[1:] for unit in units) and all(unit_named(u) for u in units if u.strip("-"))
    if named or set("".join(units)) == {"-"}:
        del body[0]
    else:
        units = []
    _check_units(path, names, units)
    headings = _headings(names, units)
    usual = mode([len(line.cells) for line in body if any(line.cells)] or [0])
    least = _least_cells(names, body)
    for line in chain(body, lines):
        cells = list(map(clean, line.cells))
        if not any(cells) or cells in (names, units) or _is_comment(cells):
            continue
        problem = line.problem
        if not (problem or grid or len(cells) == len(headings)):
            problem = _miscount(cells, len(headings), usual, least, line.ended)
        problem = problem or _summary(cells, headings)
        if len(cells) > len(headings) and (problem or grid):
            yield Record(line.number, _headings(names + [""] * len(cells), units), cells, problem)
        else:
            yield Record(line.number, headings, cells[: len(headings)], problem, comma_is_decimal)


def _least_cells(names: list[str], body: Sequence[Line]) -> int:
    """How many cells a row needs, unless it is the file's habit to leave off empty last ones."""
    width = max(at for at, name in enumerate(names, 1) if name)
    rows = [row for line in body if any(row := list(map(clean, line.cells)))]
    rows = [row for row in rows if not _is_comment(row)]
    lengths = [len(row) for row in rows]
    if len(set(lengths)) <= 1:
        return min([width, *lengths])
    short = sum(length < width for length in lengths)
    padded = any(not row[-1] for row in rows)
    if not padded and short >= max(2, len(rows) / 10):
        return 0
    return min(width, max(multimode(lengths)))


def _check_units(path: Path, names: list[str], units: list[str]) -> None:
    for name, unit in zip(names, units, strict=False):
        own, below = split_unit(name)[1], unit_named(unit)
        if own and below and own != below:
            raise InputError(f"{path}: the row of units has {unit!r} under {shown(name)}")


def _headings(names: list[str], units: list[str]) -> tuple[str, ...]:
    return tuple(
        f"{name} ({unit.strip('()[]')})"
        if unit_named(unit) and not split_unit(name)[1]
        else name or f"column {position}"
        for position, (name, unit) in enumerate(zip_longest(names, units, fillvalue=""), 1)
    )


def _is_comment(cells: list[str]) -> bool:
    # The space tells a remark from the thread #10-32, and the letter from the serial "# 7".
    return bool(_REMARK.match(cells[0])) and not any(map(_is_figure, cells[1:]))


def _is_figure(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?[\d.,]+", cell))


def _miscount(cells: list[str], width: int, usual: int, least: int, ended: bool) -> str | None:
    split_number = len(cells) > max(width, usual) and any(
        _is_figure(whole) and part.isdigit() for whole, part in pairwise(cells)
    )
    if any(cells[width:]) or split_number:
        return (
            f"{len(cells)} cells under {width} headings; "
            "a value that holds the separator, such as a decimal comma, needs quotation marks"
        )
    if not ended and len(cells) < min(width, usual):
        return f"the file ends in the middle of this row, after {len(cells)} of {width} cells"
    if len(cells) < least:
        return (
            f"{len(cells)} cells under {width} headings, so its values may be in the wrong "
            "columns; add a separator for each empty cell"
        )
    return None


def _summary(cells: list[str], headings: tuple[str, ...]) -> str | None:
    if not SUMMARY.fullmatch(next(filter(None, cells))):
        return None
    filled = [
        (heading, cell) for heading, cell in zip_longest(headings, cells, fillvalue="") if cell
    ]
    heading, label = filled[0]
    if (
        field_of(heading) != "operator"  # Max may be the inspector.
        and all(_is_figure(cell) for _, cell in filled[1:])
    ):
        return f"{label!r} {SUMMARY_ROW}"
    return None
