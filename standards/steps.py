"""The steps in which a part is gauged, as they follow from its plan."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict

from standards.gauge_ids import check_word, gauge_ids
from standards.gauges import LimitGauges
from standards.plan import FeaturePlan
from standards.specification import GO_AND_NOGO, MEASURED, Specification, specification
from standards.terms import Check, Element, Kind, Side
from standards.validation import MAX_TEXT, Positive, Text, UnitWord
from standards.wires.reverse import best_wire

_GAUGED = {check: element for element, pair in GO_AND_NOGO.items() for check in pair}
_MEASURED = {check: element for element, check in MEASURED.items()} | {
    Check.VIRTUAL_SIZE: Element.PITCH
}
_AFTER_L1 = {Check.L2, Check.L3, Check.CREST, Check.ROOT}


class Step(BaseModel):
    """One reading to be taken on each piece. A `turns` step's check is the field that it fills."""

    model_config = ConfigDict(frozen=True)

    name: Text
    feature: Text = "thread"
    kind: Kind
    checks: tuple[Annotated[Check, BeforeValidator(check_word)], ...] = ()
    wire: Positive | None = None
    element: Element | None = None
    unit: UnitWord | None = None
    gauge: Annotated[tuple[str, ...], BeforeValidator(gauge_ids)] = ()

    def fixed_fields(self) -> dict[str, Any]:
        """What its reading holds before anything is gauged."""
        fields = self.model_dump(mode="json", exclude={"name", "checks"})
        return {"step": self.name, **{key: value for key, value in fields.items() if value}}


def steps_of(plans: Iterable[FeaturePlan]) -> tuple[Step, ...]:
    """Feature by feature: the plan's checks in their order, or else the standard's.

    >>> [step.name for step in steps_of([FeaturePlan(thread="3/8-18 NPTF-1", side="internal")])]
    ['l1', 'l3']
    """
    return tuple(step for plan in plans for step in _feature_steps(specification(plan)))


def _feature_steps(spec: Specification) -> Iterator[Step]:
    plan = spec.plan
    together: dict[tuple[str, Kind, Element | None], list[Check]] = defaultdict(list)
    for check in _checks(spec):
        together[_way(check, spec)].append(check)
    for (word, kind, element), checks in together.items():
        feature = plan.feature[: MAX_TEXT - len(word) - 1]
        yield Step(
            name=word if feature == "thread" else f"{feature}/{word}",
            feature=plan.feature,
            kind=kind,
            checks=tuple(checks),
            wire=plan.wire or float(best_wire(spec.limits)) if kind is Kind.WIRES else None,
            element=element,
            unit=None if kind is Kind.GO_NOGO else spec.limits.unit,
            gauge=plan.gauge.making(checks) if plan.gauge else (),
        )


def _checks(spec: Specification) -> Iterable[Check]:
    plan = spec.plan
    if not plan.checks:
        return spec.limits.gauges.checks if plan.wire is None else (Check.PITCH_DIAMETER,)
    first = () if _AFTER_L1.isdisjoint(plan.checks) else (Check.L1,)
    return dict.fromkeys((*first, *plan.checks))


def _way(check: Check, spec: Specification) -> tuple[str, Kind, Element | None]:
    """The step's word, kind and element. Checks that share them are made in one reading."""
    if element := _GAUGED.get(check):
        word = "go_nogo" if element is Element.PITCH else f"{element}_go_nogo"
        return word, Kind.GO_NOGO, element
    if not (element := _MEASURED.get(check)):
        return check.value, Kind.TURNS, None
    takes_wires = spec.limits.side is Side.EXTERNAL and isinstance(spec.limits.gauges, LimitGauges)
    if element is Element.PITCH and takes_wires and spec.plan.wire != 0:
        return "wires", Kind.WIRES, None
    return MEASURED[element].value, Kind.DIAMETER, element
