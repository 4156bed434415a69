"""A metric thread and its limits."""

from dataclasses import dataclass
from decimal import Decimal

from standards.errors import InputError
from standards.gauges import LimitGauges
from standards.limits import Limits, Range
from standards.metric import tables
from standards.profile import Profile, iso_68_profile
from standards.terms import Side, Unit
from standards.thread import Conditions
from standards.wording import plain

_MICROMETRE = Decimal("0.001")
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
        basic, lacks = iso_68_profile(self.diameter, self.pitch, _MICROMETRE), ""
        try:
            major, pitch_diameter, minor = self._diameters(basic)
        except InputError as untabulated:
            major = pitch_diameter = minor = Range()
            lacks = str(untabulated)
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
            basic=basic,
            lacks=lacks,
            clause=f"ISO 965-1, class {self.thread_class}",
            gauges=_GAUGES,
            wires_lean=self.starts > 1 or (coarse is not None and self.pitch > coarse),
        )

    def _diameters(self, basic: Profile) -> tuple[Range, Range, Range]:
        flank = tables.pitch_diameter_tolerance(
            self.diameter, self.pitch, self.side, self.pitch_grade
        )
        shift = tables.deviation(self.pitch, self.position)
        crest = tables.crest_tolerance(self.pitch, self.side, self.crest_grade)
        d, d2, d1 = basic.major + shift, basic.pitch_diameter + shift, basic.minor + shift
        if self.side is Side.EXTERNAL:
            return Range.of(d - crest, d), Range.of(d2 - flank, d2), Range.of(None, d1)
        return Range.of(d, None), Range.of(d2, d2 + flank), Range.of(d1, d1 + crest)
