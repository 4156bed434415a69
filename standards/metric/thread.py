"""A metric thread and its limits."""

from dataclasses import dataclass
from decimal import Decimal

from standards.exact import rounded
from standards.gauges import LimitGauges
from standards.limits import Limits, Range
from standards.metric import tables
from standards.terms import Side, Unit
from standards.thread import Conditions
from standards.wording import plain

_MICROMETRE = Decimal("0.001")
# ISO 68-1: how far the basic diameters lie below the major, in pitches.
_TO_PITCH_DIAMETER = Decimal("0.649519")
_TO_MINOR = Decimal("1.082532")
_GAUGES = LimitGauges(nogo_turns=Decimal(2), clause="ISO 1502")


@dataclass(frozen=True)
class MetricThread:
    diameter: Decimal
    pitch: Decimal
    starts: int
    position: str
    pitch_grade: int
    crest_grade: int
    engagement: str  # the group S or L; empty for normal
    left_hand: bool

    @property
    def side(self) -> Side:
        return Side.INTERNAL if self.position.isupper() else Side.EXTERNAL

    @property
    def thread_class(self) -> str:
        grades = dict.fromkeys((self.pitch_grade, self.crest_grade))
        return "".join(f"{grade}{self.position}" for grade in grades)

    @property
    def designation(self) -> str:
        lead = f"Ph{plain(self.pitch * self.starts)}P" if self.starts > 1 else ""
        size = f"M{plain(self.diameter)}x{lead}{plain(self.pitch)}"
        hand = "LH" if self.left_hand else ""
        return "-".join(filter(None, (size, self.thread_class, self.engagement, hand)))

    def limits(self, conditions: Conditions) -> Limits:
        """Coating counts as part of the thread, so the limits are the same at every stage."""
        shift = tables.deviation(self.pitch, self.position)
        d = self.diameter + shift
        d2 = rounded(self.diameter - _TO_PITCH_DIAMETER * self.pitch, _MICROMETRE) + shift
        d1 = rounded(self.diameter - _TO_MINOR * self.pitch, _MICROMETRE) + shift
        flank = tables.pitch_diameter_tolerance(
            self.diameter, self.pitch, self.side, self.pitch_grade
        )
        crest = tables.crest_tolerance(self.pitch, self.side, self.crest_grade)
        if self.side is Side.EXTERNAL:
            major, minor = Range.of(d - crest, d), Range.of(None, d1)
            pitch_diameter = Range.of(d2 - flank, d2)
        else:
            major, minor = Range.of(d, None), Range.of(d1, d1 + crest)
            pitch_diameter = Range.of(d2, d2 + flank)
        coarse = tables.coarse_pitch(self.diameter)
        return Limits(
            designation=self.designation,
            standard="ISO 965-1",
            side=self.side,
            thread_class=self.thread_class,
            unit=Unit.MM,
            decimals=3,
            pitch=float(self.pitch),
            starts=self.starts,
            left_hand=self.left_hand,
            angle=60,
            major=major,
            pitch_diameter=pitch_diameter,
            minor=minor,
            clause=f"ISO 965-1, class {self.thread_class}",
            gauges=_GAUGES,
            wires_lean=self.starts > 1 or (coarse is not None and self.pitch > coarse),
        )
