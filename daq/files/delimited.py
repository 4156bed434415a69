"""CSV and its relatives: from lines to cells."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

from daq.files.options import FileOptions
from daq.files.record import Record, Sought
from daq.files.table import HEAD_ROWS, Line, find_header, read_table
from daq.files.text import read_lines

# Tab wins a tie, so that a single column is not split at its decimal commas.
_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_MAX_CELL_LINES = 100


def read_delimited(path: Path, options: FileOptions, sought: Sought) -> Iterator[Record]:
    lines = read_lines(path, options.encoding)
    head = list(islice(lines, HEAD_ROWS))
    if head and (declared := _DECLARED.fullmatch(head[0])):
        separator = declared[1]
        del head[0]  # A spreadsheet does not count this line as a row.
    else:
        separator = _choose_separator(head, sought)
    rows = _split(chain(head, lines), separator)
    yield from read_table(path, rows, sought, comma_is_decimal=separator == ";")


def _choose_separator(head: list[str], sought: Sought) -> str:
    """The separator that gives the best header."""
    return max(_SEPARATORS, key=lambda mark: find_header(list(_split(head, mark)), sought).merit)


def _split(lines: Iterable[str], separator: str) -> Iterator[Line]:
    source = iter(lines)
    ahead: deque[str] = deque()
    number = 0
    while (line := ahead.popleft() if ahead else next(source, None)) is not None:
        number += 1
        cells = _cells([line], separator)
        if cells and cells[-1].endswith("\n"):
            ahead.extend(islice(source, _MAX_CELL_LINES - len(ahead)))
            cells = _join(line, ahead, separator)
        if cells is None:
            yield Line(number, [line.strip()], problem='a quotation mark (") is never closed')
        else:
            yield Line(number, cells, ended=line.endswith("\n"))


def _cells(lines: list[str], separator: str) -> list[str] | None:
    if '"' not in lines[0]:
        return lines[0].rstrip("\n").split(separator)
    try:
        return next(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return None


def _join(line: str, ahead: deque[str], separator: str) -> list[str] | None:
    """Finish a row whose cell holds line breaks. A stray quote must not swallow the rows below."""
    reader = csv.reader([line, *ahead], delimiter=separator, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        return None
    further = list(islice(ahead, reader.line_num - 1))
    if all(text.count(separator) >= len(cells) - 1 for text in [line, *further]) and further:
        return None  # Each line is a whole row: an inch mark happened to close the quote.
    for _ in further:
        ahead.popleft()
    return cells
