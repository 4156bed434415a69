"""All that follows from a feature's plan, worked out once and then kept."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from standards.band import Band, band
from standards.catalog import read_designation
from standards.dryseal.drawing import drawn_turns
from standards.errors import InputError
from standards.exact import exact
from standards.gauges import DrawnTurns, LimitGauges
from standards.limits import DIAMETER_NAMES, Limits, Range
from standards.terms import Acceptance, Check, Element, Side, Stage
from standards.thread import Conditions, Thread
from standards.wires import WireGeometry, geometry_of
from standards.wires.corrections import Setup
from standards.wires.planned import WIRE_KEYS, planned_setup
from standards.wires.reverse import check_wire
from standards.wording import either

if TYPE_CHECKING:
    from standards.plan import FeaturePlan

PLAN_CLAUSE = "the plan"
MEASURED = {
    Element.PITCH: Check.PITCH_DIAMETER,
    Element.MAJOR: Check.MAJOR,
    Element.MINOR: Check.MINOR,
}
GO_AND_NOGO = {
    Element.PITCH: (Check.GO, Check.NOGO),
    Element.MAJOR: (Check.MAJOR_GO, Check.MAJOR_NOGO),
    Element.MINOR: (Check.MINOR_GO, Check.MINOR_NOGO),
}
CREST = {Side.EXTERNAL: Element.MAJOR, Side.INTERNAL: Element.MINOR}
_DRAWING_KEYS = {
    f"{gauge}_limits{ending}": (gauge, stage)
    for gauge in (Check.L1, Check.L2, Check.L3)
    for ending, stage in (("", None), ("_before_plating", Stage.BEFORE_COATING))
}
_WHITWORTH_KEYS = ("engagement_length", "coating_thickness", "stainless")


@dataclass(frozen=True)
class Specification:
    plan: "FeaturePlan"
    thread: Thread
    stage: Stage | None
    limits: Limits
    bands: Mapping[Element, Band]
    wires: WireGeometry
    wire_setup: Setup


@lru_cache(maxsize=4096)
def specification(plan: "FeaturePlan", stage: Stage | None = None) -> Specification:
    """The plan at a stage, by default its own. InputError if the plan does not suit its thread."""
    designation = read_designation(plan.thread, plan.side)
    thread = designation.only_thread()
    if plan.stage and designation.stage and plan.stage is not designation.stage:
        raise InputError(f"stage is {plan.stage}, but the thread says {designation.stage}")
    stage = stage or plan.stage or designation.default_stage
    count = exact(plan.l1_basic) if plan.l1_basic else None
    conditions = Conditions(
        stage,
        drawing=_drawing(plan),
        l1_basic=count,
        engagement_length=plan.engagement_length,
        coating_thickness=plan.coating_thickness,
        stainless=plan.stainless,
    )
    limits = designation.limits(thread, conditions)
    if limits.lacks and not (plan.limits and plan.limits.pitch_diameter):
        raise designation.without_limits(limits)
    bands = {element: found for element in Element if (found := _band(element, plan, limits))}
    _check_gauges(plan, limits, bands)
    _check_uncertainty(plan, limits, bands)
    wires = geometry_of(limits)
    if plan.wire:
        check_wire(exact(plan.wire), limits, wires)
    return Specification(plan, thread, stage, limits, bands, wires, planned_setup(plan))


def _drawing(plan: "FeaturePlan") -> tuple[DrawnTurns, ...]:
    return tuple(
        drawn_turns(gauge, exact(ends[0]), exact(ends[1]), stage)
        for key, (gauge, stage) in _DRAWING_KEYS.items()
        if (ends := getattr(plan, key))
    )


def _band(element: Element, plan: "FeaturePlan", limits: Limits) -> Band | None:
    standard = band(element, limits.of(element), limits, limits.clause)
    name = DIAMETER_NAMES[element]
    if not (override := getattr(plan.limits, name, None)):
        return standard
    if not standard and limits.basic and limits.lacks:
        basic = float(getattr(limits.basic, name))
        standard = band(element, Range(basic, basic), limits, limits.clause)
    if standard and not all(standard.plausible(exact(end)) for end in override):
        raise InputError(
            f"limits.{name} lies more than one pitch from the standard's {standard}: "
            f"give it in {limits.unit}"
        )
    return band(element, Range(*override), limits, PLAN_CLAUSE)


def _check_uncertainty(plan: "FeaturePlan", limits: Limits, bands: Mapping[Element, Band]) -> None:
    if plan.uncertainty is None:
        return
    if plan.uncertainty > limits.pitch:
        raise InputError(f"uncertainty is over one pitch: give it in {limits.unit}")
    if plan.acceptance is Acceptance.GUARD_BAND:
        for each in bands.values():
            if each.least and each.most and 2 * exact(plan.uncertainty) >= each.most - each.least:
                raise InputError(
                    f"a guard band of {plan.uncertainty:g} at each limit leaves nothing of the "
                    f"{each.name}'s {each}"
                )


def possible_checks(
    plan: "FeaturePlan", limits: Limits, bands: Mapping[Element, Band]
) -> list[Check]:
    possible = [*limits.gauges.checks, *(MEASURED[element] for element in bands)]
    if isinstance(limits.gauges, LimitGauges):
        return [*possible, Check.VIRTUAL_SIZE, *GO_AND_NOGO[CREST[limits.side]]]
    if not plan.at_basic_plane and not limits.gauges.straight:
        possible.remove(Check.PITCH_DIAMETER)
    return [*possible, *limits.gauges.further_checks]


def _check_gauges(plan: "FeaturePlan", limits: Limits, bands: Mapping[Element, Band]) -> None:
    """Refuse settings and checks that no reading of this thread could ever meet."""
    possible = possible_checks(plan, limits, bands)
    if isinstance(limits.gauges, LimitGauges):
        taper_keys = ("l1_basic", "at_basic_plane", *_DRAWING_KEYS)
        unsuited = [name for name in taper_keys if getattr(plan, name)]
    else:
        if limits.gauges.drawn_l1 and plan.limits and plan.limits.pitch_diameter:
            raise InputError("give L1 limits or limits.pitch_diameter, not both")
        unsuited = [] if plan.nogo_turns is None else ["nogo_turns"]
    if limits.standard != "BS 84":
        unsuited += [name for name in _WHITWORTH_KEYS if getattr(plan, name)]
    if limits.side is Side.INTERNAL or not isinstance(limits.gauges, LimitGauges):
        unsuited += [name for name in WIRE_KEYS if getattr(plan, name)]
    if unsuited:
        raise InputError(f"{unsuited[0]} does not apply to {limits.designation}")
    with_gauges = dict(plan.gauge.by_check) if plan.gauge else {}
    measured = () if plan.wire is None else (Check.PITCH_DIAMETER,)
    for check in (*(plan.checks or ()), *with_gauges, *measured):
        if check not in possible:
            raise InputError(
                f"check {check} cannot be made on {limits.designation}: "
                f"choose {either(dict.fromkeys(possible))}"
            )
