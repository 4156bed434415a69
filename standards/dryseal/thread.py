"""A Dryseal thread and the turns that its gauges may take."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from standards.dryseal.tables import nptf_sizes
from standards.exact import from_fraction, rounded
from standards.gauges import TurnGauges
from standards.limits import Limits, Range
from standards.terms import Check, Side, Unit
from standards.thread import Conditions
from standards.wording import mixed

_LENGTH_PER_DIAMETER = 16  # the taper
_QUARTER = Decimal("0.25")
_LOST_TO_CHAMFERS = Decimal("0.5")
_L3_TURNS = Decimal(3)


@dataclass(frozen=True)
class DrysealThread:
    size: Fraction
    side: Side
    thread_class: str
    left_hand: bool

    @property
    def designation(self) -> str:
        name = f"{mixed(self.size)}-{mixed(nptf_sizes()[self.size].tpi)} NPTF-{self.thread_class}"
        return f"{name}{' LH' if self.left_hand else ''} {self.side}"

    def limits(self, conditions: Conditions) -> Limits:
        """Plating has no allowance, so the limits are the same at every stage."""
        tpi = nptf_sizes()[self.size].tpi
        gauges = self._gauges()
        return Limits(
            designation=self.designation,
            standard="ANSI B1.20.3",
            side=self.side,
            thread_class=self.thread_class,
            unit=Unit.IN,
            decimals=5,
            pitch=float(1 / tpi),
            tpi=float(tpi),
            left_hand=self.left_hand,
            angle=60,
            major=Range(),
            pitch_diameter=Range.of(*sorted(map(gauges.diameter, (gauges.least, gauges.most)))),
            minor=Range(),
            clause=gauges.clause,
            gauges=gauges,
        )

    def _gauges(self) -> TurnGauges:
        basic = nptf_sizes()[self.size]
        tpi = from_fraction(basic.tpi)
        ring = self.side is Side.EXTERNAL
        return TurnGauges(
            side=self.side,
            basic_diameter=basic.e0 if ring else basic.e1,
            diameter_per_turn=1 / (tpi * _LENGTH_PER_DIAMETER),
            least=Decimal(-1),
            most=Decimal(1),
            assumed_count=rounded(basic.l1 * tpi - _LOST_TO_CHAMFERS, _QUARTER),
            second=Check.L2 if ring else Check.L3,
            second_further=rounded((basic.l2 - basic.l1) * tpi, _QUARTER) if ring else _L3_TURNS,
            second_tolerance=Decimal("0.5"),
            clause="ANSI B1.20.3-1976, 1.6",
        )
