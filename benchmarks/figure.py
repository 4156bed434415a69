"""What a benchmark finds, and the table that shows it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from statistics import median


class Compared(Enum):
    RATIO = auto()
    """Ours over the other's."""
    SPEED_UP = auto()
    """The other's time over ours."""
    EXCESS = auto()
    """Ours less the other's."""


@dataclass(frozen=True)
class Figure:
    """One value a run, for us and for the floor or peer that was measured in the same run.

    The target bounds the comparison or, with nothing to compare with, our own value.
    """

    work: str
    unit: str
    ours: Sequence[float]
    beside: str = ""
    theirs: Sequence[float] = ()
    compared: Compared = Compared.RATIO
    at_least: float | None = None
    at_most: float | None = None

    @property
    def outcome(self) -> float:
        """Compared run by run, so that a slow spell of the machine weighs on both sides."""
        if not self.theirs:
            return median(self.ours)
        pairs = list(zip(self.ours, self.theirs, strict=True))
        if self.compared is Compared.EXCESS:
            return median(ours - theirs for ours, theirs in pairs)
        if self.compared is Compared.SPEED_UP:
            return median(theirs / ours for ours, theirs in pairs)
        return median(ours / theirs for ours, theirs in pairs)

    @property
    def met(self) -> bool | None:
        """None without a target."""
        if self.at_least is not None:
            return self.outcome >= self.at_least
        return None if self.at_most is None else self.outcome <= self.at_most

    def row(self) -> str:
        other = outcome = target = ""
        if self.theirs:
            other = f"{self.beside}: {_number(median(self.theirs))} {self.unit}"
            outcome = self._in_words(self.outcome)
        if self.at_least is not None:
            target = f"at least {self._in_words(self.at_least)}"
        elif self.at_most is not None:
            target = f"at most {self._in_words(self.at_most)}"
        ours = f"{_number(median(self.ours))} {self.unit}"
        met = {True: "met", False: "**missed**", None: ""}[self.met]
        return _row((self.work, ours, other, outcome, target, met))

    def _in_words(self, outcome: float) -> str:
        if not self.theirs:
            return f"{_number(outcome)} {self.unit}"
        ending = {
            Compared.RATIO: "×",
            Compared.SPEED_UP: "× faster",
            Compared.EXCESS: f" {self.unit} more",
        }
        return _number(outcome) + ending[self.compared]


def heading() -> str:
    names = ("work", "Pitchline", "beside", "compared", "target", "result")
    return _row(names) + "\n" + "|---" * len(names) + "|"


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _number(value: float) -> str:
    """Three significant digits."""
    short = float(f"{value:.3g}")
    return f"{short:,.0f}" if abs(short) >= 100 else f"{short:g}"
