"""How a standard has its threads gauged: with GO and NOT GO gauges, or by counting turns."""

from dataclasses import dataclass
from decimal import Decimal

from standards.exact import RESOLUTION, rounded
from standards.terms import Check, Side, Unit


@dataclass(frozen=True)
class LimitGauges:
    """GO must run the whole thread, and NOT GO may enter at most `nogo_turns`."""

    nogo_turns: Decimal
    clause: str
    plain_go_optional: bool = False

    @property
    def checks(self) -> tuple[Check, ...]:
        return (Check.GO, Check.NOGO)


@dataclass(frozen=True)
class TurnGauges:
    """L1 must stop from `least` to `most` turns past basic, and the second gauge near it."""

    side: Side
    basic_diameter: Decimal
    diameter_per_turn: Decimal
    least: Decimal
    most: Decimal
    assumed_count: Decimal  # turns of L1 engagement on a basic part, failing the gauge's own
    second: Check | None
    second_further: Decimal  # turns that the second gauge engages beyond L1
    second_tolerance: Decimal
    clause: str

    @property
    def checks(self) -> tuple[Check, ...]:
        return (Check.L1, self.second) if self.second else (Check.L1,)

    def diameter(self, turns: Decimal) -> Decimal:
        """Functional pitch diameter. Past basic, a plug means a large part, a ring a small one."""
        change = turns * self.diameter_per_turn
        signed = change if self.side is Side.INTERNAL else -change
        return rounded(self.basic_diameter + signed, RESOLUTION[Unit.IN])
