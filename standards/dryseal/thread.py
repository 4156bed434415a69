"""A Dryseal thread and the turns that its gauges may take."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from standards.dryseal import tables
from standards.dryseal.drawing import in_force
from standards.dryseal.tables import SHORT, SPECIAL_SHORT, STANDARD, STRAIGHT, Dimensions, Series
from standards.errors import InputError
from standards.exact import from_fraction, rounded
from standards.gauges import TURNS_PER_PITCH, TurnGauges
from standards.limits import Limits, Range
from standards.terms import Check, Side, Stage, Unit
from standards.thread import Conditions
from standards.wording import mixed

_QUARTER = Decimal("0.25")
_LOST_TO_CHAMFERS = Decimal("0.5")
_L3_TURNS = Decimal(3)
# A taper plug finds a straight thread basic when it is this many turns under E1.
_STRAIGHT_UNDER_E1 = Decimal("0.375")
_EITHER_WAY = (Decimal(-1), Decimal(1))
_L1_TURNS = {
    **dict.fromkeys((*SHORT, Series.NPSF), (Decimal("-1.5"), Decimal(0))),
    Series.NPSI: (Decimal("-0.5"), Decimal(1)),
}


@dataclass(frozen=True)
class DrysealThread:
    series: Series
    size: Fraction
    side: Side
    thread_class: str  # empty but for NPTF
    left_hand: bool

    @property
    def basic(self) -> Dimensions:
        return tables.sizes(self.series)[self.size]

    @property
    def designation(self) -> str:
        name = f"{mixed(self.size)}-{mixed(self.basic.tpi)} {self.series}"
        if self.thread_class:
            name += f"-{self.thread_class}"
        if self.series is Series.SPECIAL:
            name += f", OD {self.basic.outside}"
        return f"{name}{' LH' if self.left_hand else ''} {self.side}"

    def limits(self, conditions: Conditions) -> Limits:
        """Plating has no allowance, so only a drawing makes the limits differ between stages."""
        gauges = self._gauges(conditions)
        for limits in conditions.drawing:
            if limits.gauge not in gauges.checks:
                raise InputError(f"there is no {limits.gauge.name} gauge for {self.designation}")
        pitch_diameter, minor = Range.of(*gauges.diameters(conditions.l1_basic)), Range()
        if gauges.straight:
            least, most, least_minor = tables.straight_limits(self.series, self.size)
            pitch_diameter, minor = Range.of(least, most), Range.of(least_minor, None)
        return Limits(
            designation=self.designation,
            standard="ANSI B1.20.3",
            side=self.side,
            thread_class=self.thread_class,
            unit=Unit.IN,
            decimals=5,
            pitch=float(1 / self.basic.tpi),
            tpi=float(self.basic.tpi),
            left_hand=self.left_hand,
            angle=60,
            major=Range(),
            pitch_diameter=pitch_diameter,
            minor=minor,
            clause=f"{STANDARD}, {self.series} table" if gauges.straight else gauges.l1_clause,
            gauges=gauges,
            notes=tuple(self._notes(gauges, conditions.stage)),
        )

    def _gauges(self, conditions: Conditions) -> TurnGauges:
        basic, ring, straight = self.basic, self.side is Side.EXTERNAL, self.series in STRAIGHT
        tpi = from_fraction(basic.tpi)
        per_turn = 1 / (tpi * TURNS_PER_PITCH)
        diameter = basic.e0 if ring else basic.e1
        least, most = _L1_TURNS.get(self.series, _EITHER_WAY)
        second = Check.L2 if ring else Check.L3
        return TurnGauges(
            side=self.side,
            straight=straight,
            basic_diameter=diameter - _STRAIGHT_UNDER_E1 * per_turn if straight else diameter,
            diameter_per_turn=per_turn,
            least=least,
            most=most,
            assumed_count=rounded(basic.l1 * tpi - _LOST_TO_CHAMFERS, _QUARTER),
            second=None if straight or self.series in SPECIAL_SHORT else second,
            second_further=rounded((basic.l2 - basic.l1) * tpi, _QUARTER) if ring else _L3_TURNS,
            second_tolerance=Decimal("0.5"),
            drawn_l1=in_force(conditions.drawing, Check.L1, conditions.stage),
            drawn_second=in_force(conditions.drawing, second, conditions.stage),
            flats=tables.flats(basic.tpi),
            six_step=(least, most) == _EITHER_WAY,
            form_checks=(Check.CREST, Check.ROOT) if self.thread_class == "2" else (),
            standard=STANDARD,
        )

    def _notes(self, gauges: TurnGauges, stage: Stage | None) -> Iterator[str]:
        if self.series in SPECIAL_SHORT:
            yield f"the basic sizes are taken to be those of {Series.SAE_SHORT} (inferred)"
        if self.series in SHORT and self.side is Side.EXTERNAL and not gauges.drawn_l1:
            yield 'the standard\'s "plus 0, minus 1½" turns is read as less engagement (inferred)'
        if stage is Stage.BEFORE_COATING and not (
            gauges.drawn_l1 and gauges.drawn_l1.stage is stage
        ):
            yield (
                "these L1 limits leave no room for plating: a coat moves pitch diameter by 4 times "
                f"its thickness, so {gauges.diameter_per_turn / 4:.5f} in of it takes up one turn"
            )
