"""A Whitworth thread and its limits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from standards.exact import from_fraction
from standards.gauges import LimitGauges
from standards.limits import Limits, Range
from standards.profile import Profile
from standards.terms import Check, Side, Unit
from standards.thread import Conditions
from standards.whitworth import formulas, tables
from standards.whitworth.conditions import (
    STANDARD,
    Moved,
    beyond_the_standard,
    for_coating,
    for_engagement,
    for_stainless,
)
from standards.whitworth.formulas import Diameters
from standards.wording import mixed, plain

_GAUGES = LimitGauges(
    nogo_turns=Decimal(2),
    clause=f"{STANDARD}, gauged as in ISO 1502",
    plain_go_optional=True,
)
_CREST_CHECK = {Side.EXTERNAL: Check.MAJOR, Side.INTERNAL: Check.MINOR}
_INFERRED_BAND = f"the band of diameters that these tolerances hold for is inferred ({STANDARD})"
_TRUNCATED = (
    "truncated form: the crests are gauged too, with a plain NOT GO gauge (GO is optional) "
    f"or by measuring them ({STANDARD}, Annex A)"
)


def size_name(size: Fraction) -> str:
    """
    >>> size_name(Fraction("1.25")), size_name(Fraction("0.67"))
    ('1 1/4', '0.67')
    """
    decimal = 64 % size.denominator and not 10**6 % size.denominator
    return plain(from_fraction(size)) if decimal else mixed(size)


@dataclass(frozen=True)
class WhitworthThread:
    series: str
    size: Fraction
    tpi: Fraction
    side: Side
    thread_class: str
    left_hand: bool
    truncated: bool = False

    @property
    def designation(self) -> str:
        words = [self.series, "trunc." if self.truncated else "", "LH" if self.left_hand else ""]
        name = f"{size_name(self.size)}-{size_name(self.tpi)} {' '.join(filter(None, words))}"
        return f"{name} ({self.thread_class}) {self.side}"

    def limits(self, conditions: Conditions) -> Limits:
        steps = list(self._steps(conditions))
        lacks = beyond_the_standard(conditions)
        diameters = Diameters(Range(), Range(), Range()) if lacks else steps[-1].diameters
        sources = dict.fromkeys(step.clause for step in steps if step.clause)
        major, effective, minor = formulas.basic_sizes(self.size, self.tpi)
        depth = major - effective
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
            basic=Profile(major, effective, minor, depth, depth, STANDARD),
            lacks=lacks,
            clause=f"{STANDARD}, {' and '.join(sources)}",
            gauges=replace(_GAUGES, crest=_CREST_CHECK[self.side] if self.truncated else None),
            wires_lean=self._coarser_than_bsw(),
            notes=tuple(step.note for step in steps if step.note and not lacks),
        )

    def _steps(self, conditions: Conditions) -> Iterator[Moved]:
        """The limits of the full form, then after each rule that bears on them."""
        size, tpi, side, thread_class = self.size, self.tpi, self.side, self.thread_class
        basic = list(formulas.basic_sizes(size, tpi))
        yield (last := self._full_form())
        if self.truncated:
            basic[0] -= formulas.truncation(tpi)
            yield (last := self._truncate(last.diameters))
        if length := conditions.engagement_length:
            fewest = 0 if self.series in tables.FASTENER_SERIES else 5
            last = for_engagement(last.diameters, size, tpi, side, thread_class, length, fewest)
            yield last
        if conditions.stainless:
            yield (last := for_stainless(last.diameters, size, side, thread_class))
        yield for_coating(last.diameters, basic, side, thread_class, conditions.stage)

    def _full_form(self) -> Moved:
        size, tpi, side, thread_class = self.size, self.tpi, self.side, self.thread_class
        if row := tables.printed_row(self.series, size, side, thread_class):
            ends = (Range.of(row[f"{name}_min"], row[f"{name}_max"]) for name in Diameters._fields)
            return Moved(Diameters(*ends), f"Table {row['table']}")
        fastener = self.series in tables.FASTENER_SERIES
        if not fastener and (listed := tables.selected_tolerances(size, tpi, side, thread_class)):
            clause = "Table E.3" if (side, thread_class) == (Side.INTERNAL, "close") else "clause 9"
            return Moved(formulas.toleranced(size, tpi, listed), clause, _INFERRED_BAND)
        engagement = size if fastener else 10 / tpi
        computed = formulas.computed_tolerances(size, tpi, side, thread_class, engagement)
        note = "limits by formula: the tables, with their bands as inferred, lack this thread"
        return Moved(formulas.toleranced(size, tpi, computed), "Annex B", "" if fastener else note)

    def _truncate(self, full: Diameters) -> Moved:
        printed = tables.printed_crest(self.series, self.size, self.side, self.thread_class)
        crest = printed or formulas.truncated_crest(full, self.tpi, self.side)
        external = self.side is Side.EXTERNAL
        diameters = full._replace(major=crest) if external else full._replace(minor=crest)
        return Moved(diameters, "Annex A", _TRUNCATED)

    def _coarser_than_bsw(self) -> bool:
        coarse = tables.sizes("BSW")
        return self.tpi < coarse[min(coarse, key=lambda listed: abs(listed - self.size))]
