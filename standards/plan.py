"""The plan: for each feature of a part, its thread and how it is to be gauged."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Annotated, Any, Self

import tomli_w
from pydantic import (
    BeforeValidator,
    ValidationError,
    model_validator,
)

from standards.charting import ChartWord, Rules, Several, SubgroupBy, SubgroupWord, check_subgroups
from standards.errors import InputError
from standards.gauge_ids import PlanGauges, check_word
from standards.keys import Ends, Table, TurnEnds
from standards.reading import Reading
from standards.specification import specification
from standards.terms import Acceptance, Check, Side
from standards.toml import parse_toml
from standards.validation import (
    Count,
    Flag,
    NotNegative,
    Positive,
    SideWord,
    StageWord,
    Text,
    Words,
    complaint,
    number,
)
from standards.wires.elastic import MATERIALS
from standards.wording import either, shown


def _some_checks(value: object) -> object:
    if not isinstance(value, list | tuple) or not value:
        raise ValueError('must list at least one check, such as ["go", "nogo"]')
    return value


def _named_material(value: object) -> str:
    if not isinstance(value, str) or (name := value.strip().lower()) not in MATERIALS:
        raise ValueError(f"must be {either(MATERIALS)}, not {shown(value)}")
    return name


def _material(value: object) -> object:
    if isinstance(value, list | tuple) and len(value) == 2:
        return tuple(map(number, value))
    try:
        return _named_material(value)
    except ValueError as error:
        raise ValueError(f"{error}; give any other as [modulus, Poisson's ratio]") from None


_Material = Annotated[str | tuple[float, float], BeforeValidator(_material)]
_CheckWord = Annotated[Check, BeforeValidator(check_word)]


class PlanLimits(Table):
    """Limits from the drawing, in the thread's own unit. They replace the standard's."""

    major: Ends | None = None
    pitch_diameter: Ends | None = None
    minor: Ends | None = None


class FeaturePlan(Table):
    """One feature. `part` is empty only in the plan of a reading that names none."""

    part: Text = ""
    feature: Text = "thread"
    thread: Text
    side: SideWord | None = None
    stage: StageWord | None = None
    checks: Annotated[tuple[_CheckWord, ...], BeforeValidator(_some_checks)] | None = None
    wire: NotNegative | None = None
    gauge: PlanGauges | None = None
    nogo_turns: NotNegative | None = None
    l1_basic: Positive | None = None
    l1_limits: TurnEnds | None = None
    l2_limits: TurnEnds | None = None
    l3_limits: TurnEnds | None = None
    l1_limits_before_plating: TurnEnds | None = None
    l2_limits_before_plating: TurnEnds | None = None
    l3_limits_before_plating: TurnEnds | None = None
    at_basic_plane: Flag = False
    uncertainty: Positive | None = None
    acceptance: Annotated[Acceptance, BeforeValidator(Words(Acceptance))] = Acceptance.SIMPLE
    engagement_length: Positive | None = None
    coating_thickness: Positive | None = None
    stainless: Flag = False
    lean_correction: Flag = False
    part_material: _Material | None = None
    wire_material: _Material | None = None
    anvil_material: Annotated[str, BeforeValidator(_named_material)] | None = None
    gauge_block: Flag = False
    part_expansion: NotNegative | None = None
    instrument_expansion: NotNegative | None = None
    wire_expansion: NotNegative | None = None
    chart: ChartWord | None = None
    rules: Rules = "nelson"
    baseline: Several = 25
    subgroup_by: SubgroupWord | None = None
    subgroup_size: Count = 1
    subgroup_minutes: Count | None = None
    sample_size: Several = 25
    wears: Flag = False
    parts_per_reading: Count = 1
    check_every_minutes: Positive | None = None
    alarm_passes: Count = 5
    alarm_sigmas: NotNegative = 4.5
    alarm_parts_left: Count | None = None
    alarm_failures: Count = 3
    alarm_cpk: NotNegative = 1.33
    reaction: Text | None = None
    limits: PlanLimits | None = None

    @model_validator(mode="after")
    def _suits_its_thread(self) -> Self:
        specification(self)
        return self

    @model_validator(mode="after")
    def _suits_its_chart(self) -> Self:
        check_subgroups(self.chart, self.subgrouping, self.subgroup_size, self.subgroup_minutes)
        return self

    @property
    def subgrouping(self) -> SubgroupBy:
        return self.subgroup_by or (SubgroupBy.TIME if self.subgroup_minutes else SubgroupBy.COUNT)


def parse_plan(text: str) -> list[FeaturePlan]:
    """Read a plan in TOML. The first fault raises InputError, which names its feature."""
    plans: dict[tuple[str, str], FeaturePlan] = {}
    for position, table in enumerate(_feature_tables(text), 1):
        named = f" (part {shown(table['part'])})" if "part" in table else ""
        where = f"[[feature]] {position}{named}"
        try:
            plan = FeaturePlan.model_validate(table)
        except ValidationError as error:
            raise InputError(f"{where}: {complaint(error)}") from None
        if not plan.part or not plan.feature:
            raise InputError(f"{where}: {'feature is empty' if plan.part else 'part is missing'}")
        if plans.setdefault((plan.part, plan.feature), plan) is not plan:
            raise InputError(f"{where}: this part already has a feature {shown(plan.feature)}")
    return list(plans.values())


def _feature_tables(text: str) -> list[dict[str, Any]]:
    document = parse_toml(text, "the plan")
    if stray := [key for key in document if key != "feature"]:
        raise InputError(f"the plan holds {shown(stray[0])}, but only [[feature]] tables belong")
    tables = document.get("feature", [])
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise InputError("each feature of the plan must start with [[feature]], in double brackets")
    return tables


def dump_plan(plans: Iterable[FeaturePlan]) -> str:
    """TOML that `parse_plan` reads back to the same plans. Only keys that were set appear."""
    return "\n".join(map(_dump_feature, plans))


def _dump_feature(plan: FeaturePlan) -> str:
    keys = plan.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    # Left to itself, tomli_w folds short features into one inline array.
    inner = {name: keys.pop(name) for name in list(keys) if isinstance(keys[name], dict)}
    tables = {"[feature]": keys} | {f"feature.{name}": table for name, table in inner.items()}
    return "\n".join(f"[{name}]\n{tomli_w.dumps(table)}" for name, table in tables.items())


def plan_from(reading: Reading) -> FeaturePlan:
    """The plan that a reading's own `thread` and `side` imply."""
    if reading.thread is None:
        named = f" for part {shown(reading.part)}, feature {shown(reading.feature)}"
        raise InputError(f"thread is missing, and no plan gives it{named if reading.part else ''}")
    return _implied_plan(reading.part or "", reading.feature, reading.thread, reading.side)


@lru_cache(maxsize=4096)
def _implied_plan(part: str, feature: str, thread: str, side: Side | None) -> FeaturePlan:
    keys = {"part": part, "feature": feature, "thread": thread} | ({"side": side} if side else {})
    try:
        return FeaturePlan.model_validate(keys)
    except ValidationError as error:
        raise InputError(complaint(error)) from None
