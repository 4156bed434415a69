"""A Whitworth thread and its limits."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from standards.exact import exact
from standards.gauges import LimitGauges
from standards.limits import Limits, Range
from standards.terms import Side, Stage, Unit
from standards.thread import Conditions
from standards.whitworth.formulas import Diameters, basic_sizes, computed_limits
from standards.whitworth.tables import printed_row
from standards.wording import mixed

_STANDARD = "BS 84:2007"
_ROOM_FOR_COATING = Decimal("0.001")
_GAUGES = LimitGauges(
    nogo_turns=Decimal(2),
    clause=f"{_STANDARD}, gauged as in ISO 1502",
    plain_go_optional=True,
)


@dataclass(frozen=True)
class WhitworthThread:
    series: str
    size: Fraction
    tpi: Fraction
    side: Side
    thread_class: str
    left_hand: bool

    @property
    def designation(self) -> str:
        hand = " LH" if self.left_hand else ""
        name = f"{mixed(self.size)}-{mixed(self.tpi)} {self.series}{hand}"
        return f"{name} ({self.thread_class}) {self.side}"

    def limits(self, conditions: Conditions) -> Limits:
        diameters, source = self._uncoated()
        notes: tuple[str, ...] = ()
        if (staged := self._at_stage(diameters, conditions.stage)) != diameters:
            diameters, source = staged, f"{source} and clause 7"
            notes = (f"limits {str(conditions.stage).replace('_', ' ')} ({_STANDARD}, clause 7)",)
        return Limits(
            designation=self.designation,
            standard="BS 84",
            side=self.side,
            thread_class=self.thread_class,
            unit=Unit.IN,
            decimals=4,
            pitch=float(1 / self.tpi),
            tpi=float(self.tpi),
            left_hand=self.left_hand,
            angle=55,
            major=diameters.major,
            pitch_diameter=diameters.pitch,
            minor=diameters.minor,
            clause=f"{_STANDARD}, {source}",
            gauges=_GAUGES,
            notes=notes,
        )

    def _uncoated(self) -> tuple[Diameters, str]:
        row = printed_row(self.series, self.size, self.side, self.thread_class)
        if row is None:
            return computed_limits(self.size, self.tpi, self.side, self.thread_class), "Annex B"
        ranges = (Range.of(row[f"{name}_min"], row[f"{name}_max"]) for name in Diameters._fields)
        return Diameters(*ranges), f"Table {row['table']}"

    def _at_stage(self, uncoated: Diameters, stage: Stage | None) -> Diameters:
        """Clause 7: a coat may fill the allowance; close class has none, so it is cut smaller."""
        if self.side is Side.INTERNAL:
            return uncoated
        close = self.thread_class == "close"
        if stage is Stage.AFTER_COATING and not close:
            pairs = zip(uncoated, basic_sizes(self.size, self.tpi), strict=True)
            return Diameters(*(Range(limits.min, float(basic)) for limits, basic in pairs))
        if stage is Stage.BEFORE_COATING and close:
            return Diameters(*map(_with_room_for_coating, uncoated))
        return uncoated


def _with_room_for_coating(limits: Range) -> Range:
    return Range(limits.min and float(exact(limits.min) - _ROOM_FOR_COATING), limits.max)
