"""The words with which a plan chooses a feature's control chart."""

from enum import StrEnum
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator

from standards.validation import Count, Words
from standards.wording import either, shown

LARGEST_COUNT = 500
CHARTS = ("i-mr", "xbar-r", "xbar-s", "ewma", "cusum")
RULE_SETS = ("nelson", "western-electric", "limits")


class SubgroupBy(StrEnum):
    COUNT = "count"
    FIELD = "field"
    TIME = "time"


def _one_of(value: object, words: tuple[str, ...], otherwise: str = "") -> str:
    word = str(value).strip().lower().replace("_", "-").replace(" ", "-")
    if word not in words:
        raise ValueError(f"must be {either(words)}{otherwise}, not {shown(value)}")
    return word


def _rules(value: object) -> object:
    listed = value if isinstance(value, list | tuple) else ()
    if listed and all(type(rule) is int and 1 <= rule <= 8 for rule in listed):
        return tuple(sorted(set(listed)))
    return _one_of(value, RULE_SETS, ", or a list of numbers from 1 to 8")


def _several(count: int) -> int:
    if not 2 <= count <= LARGEST_COUNT:
        raise ValueError(f"must be from 2 to {LARGEST_COUNT}, not {count}")
    return count


ChartWord = Annotated[str, BeforeValidator(lambda value: _one_of(value, CHARTS))]
Rules = Annotated[str | tuple[int, ...], BeforeValidator(_rules)]
Several = Annotated[Count, AfterValidator(_several)]
SubgroupWord = Annotated[SubgroupBy, BeforeValidator(Words(SubgroupBy, subgroup=SubgroupBy.FIELD))]


def check_subgroups(chart: str | None, by: SubgroupBy, size: int, minutes: int | None) -> None:
    if size > LARGEST_COUNT:
        raise ValueError(f"subgroup_size must be at most {LARGEST_COUNT}, not {size}")
    if (by is SubgroupBy.TIME) != bool(minutes):
        raise ValueError('subgroup_by = "time" and subgroup_minutes go together')
    if minutes and size > 1:
        raise ValueError("give subgroup_size or subgroup_minutes, not both")
    single = by is SubgroupBy.COUNT and size == 1
    if chart == "i-mr" and not single:
        raise ValueError("chart i-mr plots single values, so it takes no subgroups")
    if chart in ("xbar-r", "xbar-s") and single:
        raise ValueError(f"chart {chart} needs subgroup_size, subgroup_minutes or subgroup_by")
