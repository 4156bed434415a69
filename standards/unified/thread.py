"""A Unified thread and its limits."""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from standards.exact import from_fraction, rounded
from standards.gauges import LimitGauges
from standards.limits import Limits, Range
from standards.profile import Profile, iso_68_profile
from standards.terms import Side, Stage, Unit
from standards.thread import Conditions
from standards.unified import formulas
from standards.unified.series import NUMBERED, listed, size_name, sizes
from standards.wording import mixed

CLASSES = ("1A", "2A", "2AG", "3A", "1B", "2B", "3B")
_STANDARD = "ASME B1.1"
_GAUGES = LimitGauges(nogo_turns=Decimal(3), clause="ASME B1.2")
_THOUSANDTH = Decimal("0.001")
_UNS_ENGAGEMENT = 9  # pitches
# Where the published tables depart from the formulas, the tables rule.
_PUBLISHED_ALLOWANCE = {"5/8-11": Decimal("0.0016")}
_PUBLISHED_MINIMUM = {("1 1/8-7", "2A"): Decimal("1.0228")}


@dataclass(frozen=True)
class UnifiedThread:
    major: Fraction
    tpi: Fraction
    series: str
    side: Side
    thread_class: str  # one of CLASSES, or an interference fit
    left_hand: bool

    @property
    def designation(self) -> str:
        return f"{self._size} {self.series}-{self.thread_class}{'-LH' if self.left_hand else ''}"

    @property
    def _size(self) -> str:
        # Without the mark, 4-40 would be read back as #4.
        mark = '"' if self.major in NUMBERED and self.series == "UNS" and self.tpi >= 24 else ""
        return f"{size_name(self.major)}{mark}-{mixed(self.tpi)}"

    def limits(self, conditions: Conditions) -> Limits:
        basic = iso_68_profile(
            from_fraction(self.major), from_fraction(1 / self.tpi), formulas.TENTH
        )
        coarse = min(sizes("UNC").items(), key=lambda size: abs(size[0] - self.major))[1]
        blank = Limits(
            designation=self.designation,
            standard=_STANDARD,
            side=self.side,
            thread_class=self.thread_class,
            unit=Unit.IN,
            decimals=4,
            pitch=float(1 / self.tpi),
            tpi=float(self.tpi),
            left_hand=self.left_hand,
            angle=60,
            major=Range(),
            pitch_diameter=Range(),
            minor=Range(),
            basic=basic,
            clause=f"{_STANDARD}, class {self.thread_class}",
            gauges=_GAUGES,
            wires_lean=self.series == "UNS" and self.tpi < coarse,
        )
        if self.thread_class not in CLASSES:
            return replace(
                blank, lacks="no figures are carried for class 4 and 5 interference fits"
            )
        row = listed().get((self.major, self.tpi))
        engagement = row.engagement if row else float(_UNS_ENGAGEMENT / self.tpi)
        class_2a = formulas.class_2a_tolerance(self.major, self.tpi, engagement)
        if self.side is Side.INTERNAL:
            return self._internal(blank, basic, class_2a)
        return self._external(blank, basic, class_2a, conditions.stage)

    def _external(
        self, blank: Limits, basic: Profile, class_2a: Decimal, stage: Stage | None
    ) -> Limits:
        grade = self.thread_class.removesuffix("G")
        allowance = Decimal(0)
        if grade != "3A":
            allowance = _PUBLISHED_ALLOWANCE.get(self._size, formulas.allowance(class_2a))
        d, d2 = basic.major - allowance, basic.pitch_diameter - allowance
        d_min = d - formulas.major_tolerance(self.tpi, grade)
        d2_min = d2 - formulas.pitch_diameter_tolerance(class_2a, grade)
        d2_min = _PUBLISHED_MINIMUM.get((self._size, grade), d2_min)
        if stage is Stage.AFTER_COATING and self.thread_class == "2A":
            d, d2 = basic.major, basic.pitch_diameter
            blank = replace(blank, notes=("after coating, class 2A may reach the basic sizes",))
        return replace(blank, major=Range.of(d_min, d), pitch_diameter=Range.of(d2_min, d2))

    def _internal(self, blank: Limits, basic: Profile, class_2a: Decimal) -> Limits:
        least = basic.minor
        most = least + formulas.minor_tolerance(self.major, self.tpi, self.thread_class)
        if self.major >= NUMBERED[6]:
            least = rounded(least, _THOUSANDTH)
            most = most if self.thread_class == "3B" else rounded(most, _THOUSANDTH)
        flank = formulas.pitch_diameter_tolerance(class_2a, self.thread_class)
        return replace(
            blank,
            major=Range.of(basic.major, None),
            pitch_diameter=Range.of(basic.pitch_diameter, basic.pitch_diameter + flank),
            minor=Range.of(least, most),
        )
