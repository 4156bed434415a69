"""The exact limits of one diameter, and where a value lies against them."""

from dataclasses import dataclass
from decimal import Decimal

from standards.exact import RESOLUTION, exact
from standards.limits import Limits, Range
from standards.terms import Element, Unit
from standards.verdict import Reason
from standards.wording import plain


@dataclass(frozen=True)
class Band:
    name: str
    limits: Range
    least: Decimal | None
    most: Decimal | None
    # A value beyond these is no measurement of this thread at all.
    floor: Decimal
    ceiling: Decimal
    unit: Unit
    decimals: int
    clause: str

    def plausible(self, diameter: Decimal) -> bool:
        return self.floor <= diameter <= self.ceiling

    def fault(self, diameter: Decimal) -> Reason | None:
        """A value on a limit passes."""
        if self.most is not None and diameter > self.most:
            return self._reason("oversize", diameter - self.most, "over the maximum", self.most)
        if self.least is not None and diameter < self.least:
            return self._reason("undersize", self.least - diameter, "under the minimum", self.least)
        return None

    def _reason(self, code: str, excess: Decimal, beyond: str, limit: Decimal) -> Reason:
        step = RESOLUTION[self.unit]
        # The limit's own decimals, unless the excess is too small to show in them.
        place = Decimal(10) ** -self.decimals
        amount = plain(excess.quantize(place if excess >= place else step), self.decimals)
        if excess < step:
            amount = f"less than {plain(step)}"
        text = f"{self.name} {amount} {self.unit} {beyond} {plain(limit, self.decimals)}"
        return Reason(code, text, self.clause)

    def __str__(self) -> str:
        ends = [plain(end, self.decimals) for end in (self.least, self.most) if end is not None]
        open_end = "at most " if self.least is None else "at least " if self.most is None else ""
        return f"{open_end}{' to '.join(dict.fromkeys(ends))} {self.unit}"


def band(element: Element, limits: Range, thread: Limits, clause: str) -> Band | None:
    """None where there is no limit at all. An open end is plausible to one pitch from the other."""
    least, most = (None if end is None else exact(end) for end in (limits.min, limits.max))
    if not (ends := [end for end in (least, most) if end is not None]):
        return None
    pitch = exact(thread.pitch)
    floor, ceiling = ends[0] - pitch, ends[-1] + pitch
    name = f"{element} diameter"
    return Band(name, limits, least, most, floor, ceiling, thread.unit, thread.decimals, clause)
