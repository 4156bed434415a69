"""The limits of one thread, in the same shape whatever its standard."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from standards.gauges import LimitGauges, TurnGauges
from standards.profile import Profile
from standards.terms import Element, Side, Unit

# What each diameter is called in limits, plans and JSON.
DIAMETER_NAMES = {Element.MAJOR: "major", Element.PITCH: "pitch_diameter", Element.MINOR: "minor"}


@dataclass(frozen=True)
class Range:
    """None where the standard sets no limit."""

    min: float | None = None
    max: float | None = None

    @classmethod
    def of(cls, least: Decimal | str | None, most: Decimal | str | None) -> "Range":
        """From exact figures or a table's cells, where an empty cell means no limit."""
        return cls(float(least) if least else None, float(most) if most else None)

    def as_dict(self) -> dict[str, float | None]:
        return {"min": self.min, "max": self.max}


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Lengths are in `unit`, and are printed with `decimals` places."""

    designation: str
    standard: str
    side: Side
    thread_class: str
    unit: Unit
    decimals: int
    pitch: float
    tpi: float | None = None
    starts: int = 1
    left_hand: bool
    angle: float  # between the flanks, in degrees
    major: Range
    pitch_diameter: Range
    minor: Range
    basic: Profile | None = None  # None on a pipe thread that is gauged in turns
    lacks: str = ""  # why a special thread has no limits until its plan gives them
    clause: str
    gauges: LimitGauges | TurnGauges
    wires_lean: bool = False  # so steep that wire readings need the lean correction
    notes: tuple[str, ...] = ()  # what every verdict against these limits must say

    def of(self, element: Element) -> Range:
        found: Range = getattr(self, DIAMETER_NAMES[element])
        return found

    @property
    def label(self) -> str:
        """What a chart calls the pitch-diameter limits."""
        if isinstance(self.gauges, TurnGauges) and not self.gauges.straight:
            return "turn limits as diameters"
        return f"{self.standard} limits"

    def as_dict(self) -> dict[str, Any]:
        return {
            "designation": self.designation,
            "standard": self.standard,
            "side": self.side.value,
            "class": self.thread_class,
            "unit": self.unit.value,
            "pitch": self.pitch,
            "tpi": self.tpi,
            "starts": self.starts,
            "left_hand": self.left_hand,
            "angle": self.angle,
            **{name: self.of(element).as_dict() for element, name in DIAMETER_NAMES.items()},
            "label": self.label,
            "clause": self.clause,
            "checks": [check.value for check in self.gauges.checks],
            "notes": list(self.notes),
        }
