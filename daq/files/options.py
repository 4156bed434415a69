"""What the user can say about a file that the file does not say itself."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from standards.plan import FeaturePlan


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
    sheet: str | None = None
    characteristic: str | None = None
    planned: frozenset[tuple[str, str]] = frozenset()
    """The parts and features of the plan, which tie a Q-DAS file's characteristics to threads."""

    def under(self, plans: Iterable["FeaturePlan"]) -> Self:
        return replace(self, planned=frozenset((plan.part, plan.feature) for plan in plans))


UNAIDED = FileOptions()
