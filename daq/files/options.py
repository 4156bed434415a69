"""What the user can say about a file that the file does not say itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum


class DateOrder(StrEnum):
    DMY = "dmy"
    MDY = "mdy"
    YMD = "ymd"


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


@dataclass(frozen=True)
class FileOptions:
    supplied: Mapping[str, str] = field(default_factory=dict)
    """Field to value, for the rows that lack it."""
    mapped: Mapping[str, str] = field(default_factory=dict)
    """Heading to the field that its column holds."""
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: str | None = None


UNAIDED = FileOptions()
