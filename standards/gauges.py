"""How a standard has its threads gauged: with GO and NOT GO gauges, or by counting turns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from standards.exact import RESOLUTION, rounded
from standards.terms import Check, Side, Stage, Unit
from standards.wording import turns

TAPER_GAUGE = {Side.EXTERNAL: "ring", Side.INTERNAL: "plug"}
TAPER_LIMITS = (Decimal("0.0575"), Decimal("0.0675"))  # diameter per length
TURNS_PER_PITCH = 16  # on a taper of 1 in 16, so many turns change the diameter by one pitch
FLAT_OF = {Check.CREST: Check.CREST_FLAT, Check.ROOT: Check.ROOT_FLAT}


@dataclass(frozen=True)
class LimitGauges:
    """GO must run the whole thread, and NOT GO may enter at most `nogo_turns`."""

    nogo_turns: Decimal
    clause: str
    plain_go_optional: bool = False
    crest: Check | None = None  # where the standard wants the crests gauged as well

    @property
    def checks(self) -> tuple[Check, ...]:
        return (Check.GO, Check.NOGO, self.crest) if self.crest else (Check.GO, Check.NOGO)


@dataclass(frozen=True)
class DrawnTurns:
    """A drawing's limits: turns of engagement for L1, turns beyond L1 for the second gauge."""

    gauge: Check
    least: Decimal
    most: Decimal
    stage: Stage | None

    def __str__(self) -> str:
        what = "engagement" if self.gauge is Check.L1 else "beyond actual L1"
        stage = f" {self.stage.replace('_coating', ' plating')}" if self.stage else ""
        return f"{turns(self.least).split()[0]} to {turns(self.most)} {what}{stage}"


@dataclass(frozen=True, kw_only=True)
class TurnGauges:
    """L1 must stop from `least` to `most` turns past basic, and the second gauge near it.

    A drawing's limits replace either rule.
    """

    side: Side
    straight: bool  # the thread, that is: the gauge is always tapered
    basic_diameter: Decimal
    diameter_per_turn: Decimal
    least: Decimal
    most: Decimal
    assumed_count: Decimal  # turns of L1 engagement on a basic part, failing the gauge's own
    second: Check | None
    second_further: Decimal  # turns that the second gauge engages beyond L1
    second_tolerance: Decimal
    drawn_l1: DrawnTurns | None
    drawn_second: DrawnTurns | None
    flats: Mapping[Check, tuple[Decimal, Decimal]] = field(hash=False)
    six_step: bool  # whether the steps of those gauges suit the L1 limits
    form_checks: tuple[Check, ...]  # what the class demands beside the turns
    standard: str

    @property
    def clause(self) -> str:
        return f"{self.standard}, 1.6"

    @property
    def l1_clause(self) -> str:
        return self._ruling(self.drawn_l1)

    @property
    def second_clause(self) -> str:
        return self._ruling(self.drawn_second)

    @property
    def form_clause(self) -> str:
        return f"{self.standard}, truncation table and 1.1.5"

    def _ruling(self, drawn: DrawnTurns | None) -> str:
        return f"the drawing, by {self.standard}, 1.3.2" if drawn else self.clause

    @property
    def checks(self) -> tuple[Check, ...]:
        return (Check.L1, *([self.second] if self.second else []), *self.form_checks)

    @property
    def further_checks(self) -> tuple[Check, ...]:
        """What else can be judged, and so what else a plan may ask for."""
        form = (*FLAT_OF, *FLAT_OF.values(), *([] if self.straight else [Check.TAPER]))
        return tuple(check for check in form if check not in self.form_checks)

    def l1_window(self, count: Decimal | None) -> tuple[Decimal, Decimal]:
        """The L1 limits in turns past basic, for a gauge with this basic count if it is known."""
        if not self.drawn_l1:
            return self.least, self.most
        basic = count or self.assumed_count
        return self.drawn_l1.least - basic, self.drawn_l1.most - basic

    def diameters(self, count: Decimal | None) -> tuple[Decimal, Decimal]:
        """The L1 limits as the least and greatest functional pitch diameter."""
        least, most = sorted(map(self.diameter, self.l1_window(count)))
        return least, most

    def diameter(self, past: Decimal) -> Decimal:
        """Functional pitch diameter. Past basic, a plug means a large part, a ring a small one."""
        change = past * self.diameter_per_turn
        signed = change if self.side is Side.INTERNAL else -change
        return rounded(self.basic_diameter + signed, RESOLUTION[Unit.IN])
