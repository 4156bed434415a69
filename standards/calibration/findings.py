"""A judged calibration. It is stored whole, so its certificate outlives changes to the register."""

from decimal import Decimal
from enum import StrEnum
from typing import Any

from pydantic import BaseModel, ConfigDict

from standards.calibration.gauge import Gauge
from standards.calibration.limits import PLACES, TYPED
from standards.exact import exact
from standards.wording import plain

STANDARD = "JIS B 0261:2020"
NO_LIMITS = "none in the register"
Span = tuple[Decimal, Decimal]


class Outcome(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    NOT_JUDGED = "not judged"

    @classmethod
    def of(cls, good: bool) -> "Outcome":
        return cls.PASS if good else cls.FAIL


class Finding(BaseModel):
    model_config = ConfigDict(frozen=True)

    item: str
    position: str = ""
    read: str = ""  # before any correction
    value: float | None = None  # a length in the gauge's unit, or degrees
    result: str
    limits: str = ""
    source: str = ""
    outcome: Outcome


class Calibration(BaseModel):
    model_config = ConfigDict(frozen=True)

    gauge: Gauge
    entered: dict[str, Any]
    findings: tuple[Finding, ...]
    size: float | None  # the most worn pitch diameter
    limits: str = ""  # of that size, with their source
    corrections: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return not self.items(Outcome.FAIL)

    def items(self, outcome: Outcome) -> list[str]:
        return list(dict.fromkeys(each.item for each in self.findings if each.outcome is outcome))

    @property
    def headline(self) -> str:
        if not self.passed:
            return "FAIL"
        return "PASS on the items judged" if self.items(Outcome.NOT_JUDGED) else "PASS"

    @property
    def detail(self) -> str:
        openings = {
            Outcome.FAIL: "Failed",
            Outcome.NOT_JUDGED: "Measured but not judged, as the register has no limits for them",
        }
        return " ".join(
            f"{opening}: {'; '.join(items)}."
            for outcome, opening in openings.items()
            if (items := self.items(outcome))
        )


def within(value: Decimal, span: Span | None) -> Outcome:
    """A value on a limit passes."""
    return Outcome.of(span[0] <= value <= span[1]) if span else Outcome.NOT_JUDGED


def length(size: Decimal, gauge: Gauge) -> str:
    places = PLACES[gauge.length_unit]
    return plain(round(size, places + 1), places)


def diameter(
    gauge: Gauge, item: str, size: Decimal, span: Span | None, source: str = TYPED, **more: str
) -> Finding:
    unit = gauge.length_unit
    ends = span and f"{length(span[0], gauge)} to {length(span[1], gauge)} {unit}"
    return Finding(
        item=item,
        value=float(size),
        result=f"{length(size, gauge)} {unit}",
        limits=ends or NO_LIMITS,
        source=source if span else "",
        outcome=within(size, span),
        **more,
    )


def typed_span(ends: tuple[float, float] | None) -> Span | None:
    return (exact(ends[0]), exact(ends[1])) if ends else None
