"""Files of readings, taken as people really save them, and streamed."""

from daq.files.column import read_column
from daq.files.options import DateOrder, DecimalMark, FileOptions
from daq.files.rows import Row, read_rows
from daq.files.text import read_text

__all__ = [
    "DateOrder",
    "DecimalMark",
    "FileOptions",
    "Row",
    "read_column",
    "read_rows",
    "read_text",
]
