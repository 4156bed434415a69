"""The contract between a file format and the code that gives its cells a meaning."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from daq.files.options import FileOptions

MAX_RECORD = 1 << 20
"""Characters in one line or one JSON object."""


@dataclass(frozen=True)
class Record:
    """One row as the file holds it: a cell under each heading."""

    number: int
    headings: tuple[str, ...] = ()
    cells: Sequence[object] = ()
    problem: str | None = None
    comma_is_decimal: bool = False
    """The layout implies a decimal comma, as semicolons between the cells do."""
    sheet: str = ""
    typed: bool = False
    """The cells are JSON values, so text among them is text."""


@dataclass(frozen=True)
class Sought:
    """How to tell a table's header from the title rows above it."""

    rank: Callable[[Sequence[str]], int]
    """0 for a row that cannot be the header; the higher, the likelier."""
    missing: str
    """What to tell the user when no row ranks."""


Format = Callable[[Path, FileOptions, Sought], Iterator[Record]]
