"""A G thread and its limits."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache

from standards.datafile import read_table
from standards.gauges import LimitGauges
from standards.inch_size import inch_number
from standards.limits import Limits, Range
from standards.profile import Profile
from standards.terms import Side, Unit
from standards.thread import Conditions
from standards.wording import mixed

_STANDARD = "ISO 228-1"
_GAUGES = LimitGauges(nogo_turns=Decimal(2), clause=f"{_STANDARD}, gauged as in ISO 1502")


@cache
def sizes() -> dict[Fraction, dict[str, Decimal]]:
    """The table's figures by size, which is the pipe's name and not a diameter."""
    return {
        inch_number(row["size"]): {name: Decimal(row[name]) for name in row if name != "size"}
        for row in read_table(__file__, "iso228_g.csv")
    }


@dataclass(frozen=True)
class PipeThread:
    size: Fraction
    thread_class: str  # A or B; the internal thread has none
    left_hand: bool

    @property
    def side(self) -> Side:
        return Side.EXTERNAL if self.thread_class else Side.INTERNAL

    @property
    def designation(self) -> str:
        hand = "LH" if self.left_hand else ""
        return " ".join(filter(None, (f"G{mixed(self.size)}", self.thread_class, hand)))

    def limits(self, conditions: Conditions) -> Limits:
        """Coating counts as part of the thread, so the limits are the same at every stage."""
        row = sizes()[self.size]
        d, d2, d1, depth = (row[f"{name}_mm"] for name in ("major", "pitch_dia", "minor", "h"))
        if self.side is Side.EXTERNAL:
            major, minor = Range.of(d - row["ext_Td_minus_mm"], d), Range.of(None, d1)
            pitch_diameter = Range.of(d2 - row[f"ext_Td2_class{self.thread_class}_minus_mm"], d2)
        else:
            major, minor = Range.of(d, None), Range.of(d1, d1 + row["int_TD1_plus_mm"])
            pitch_diameter = Range.of(d2, d2 + row["int_TD2_plus_mm"])
        return Limits(
            designation=self.designation,
            standard=_STANDARD,
            side=self.side,
            thread_class=self.thread_class,
            unit=Unit.MM,
            decimals=3,
            pitch=float(row["pitch_mm"]),
            tpi=float(row["tpi"]),
            left_hand=self.left_hand,
            angle=55,
            major=major,
            pitch_diameter=pitch_diameter,
            minor=minor,
            basic=Profile(d, d2, d1, depth, depth, _STANDARD),
            clause=f"{_STANDARD}, class {self.thread_class}" if self.thread_class else _STANDARD,
            gauges=_GAUGES,
        )
