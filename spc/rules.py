"""The run rules: each marks every point that completes its pattern."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from spc.arrays import Flags, Floats, Indices, Table, float_noise
from spc.errors import DataError


@dataclass(frozen=True)
class Zones:
    """Points as the rules see them. A missing point is in no zone, so it ends a run."""

    values: Floats
    center: Floats
    error: Floats  # one standard error of each point
    dead_band: Floats | float = 0.0  # a point this near the centre line is on neither side

    @cached_property
    def _slack(self) -> float:
        # A point on a line is not beyond it, whichever way the last bit was rounded.
        return float_noise(self.center) + 3 * float_noise(self.error)

    @cached_property
    def _deviation(self) -> Floats:
        return self.values - self.center

    def beyond(self, errors: float) -> tuple[Flags, Flags]:
        """The points above, and those below, the lines so many standard errors out."""
        line = (errors * self.error if errors else self.dead_band) + self._slack
        return self._deviation > line, self._deviation < -line

    def within(self, errors: float) -> Flags:
        return np.abs(self._deviation) < errors * self.error - self._slack

    @cached_property
    def moves(self) -> tuple[Flags, Flags]:
        """The points that rose, and those that fell, against the centre line."""
        change = np.diff(self._deviation)
        return np.append(False, change > self._slack), np.append(False, change < -self._slack)


def _among_last(flags: Flags, window: int) -> np.ndarray[tuple[int], np.dtype[np.uint8]]:
    """How many of the `window` points that end at each point are flagged."""
    ones = flags.view(np.uint8)
    count = ones.flatten()
    for lag in range(1, window):
        count[lag:] += ones[:-lag]
    return count


def _run(flags: Flags, length: int) -> Flags:
    return _among_last(flags, length) >= length


def _outside(zones: Zones) -> Flags:
    above, below = zones.beyond(3)
    return above | below


def _one_side(zones: Zones, *, count: int, among: int, errors: float) -> Flags:
    above, below = (side & (_among_last(side, among) >= count) for side in zones.beyond(errors))
    return above | below


def _trend(zones: Zones) -> Flags:
    rose, fell = zones.moves
    return _run(rose, 5) | _run(fell, 5)


def _zigzag(zones: Zones) -> Flags:
    rose, fell = zones.moves
    turned = np.zeros_like(rose)
    turned[1:] = (rose[1:] & fell[:-1]) | (fell[1:] & rose[:-1])
    return _run(turned, 12)


def _hugging(zones: Zones) -> Flags:
    return _run(zones.within(1), 15)


def _mixture(zones: Zones) -> Flags:
    above, below = zones.beyond(1)
    return _run(above | below, 8) & ~_run(above, 8) & ~_run(below, 8)


@dataclass(frozen=True)
class Rule:
    number: int
    text: str
    find: Callable[[Zones], Flags]
    suits_steps: bool = False  # still sound where the points can take only a few values


def _same_side(count: int) -> Rule:
    text = f"{count} points in a row on one side of the centre line"
    return Rule(2, text, partial(_one_side, count=count, among=count, errors=0), suits_steps=True)


def _most_of(number: int, count: int, errors: int) -> Rule:
    text = f"{count} of {count + 1} points more than {errors}σ out on one side"
    return Rule(number, text, partial(_one_side, count=count, among=count + 1, errors=errors))


NELSON = {
    1: Rule(1, "a point beyond the control limits", _outside, suits_steps=True),
    2: _same_side(9),
    3: Rule(3, "6 points in a row rising, or falling", _trend, suits_steps=True),
    4: Rule(4, "14 points in a row going up and down in turn", _zigzag, suits_steps=True),
    5: _most_of(5, count=2, errors=2),
    6: _most_of(6, count=4, errors=1),
    7: Rule(7, "15 points in a row within 1σ of the centre line", _hugging),
    8: Rule(8, "8 points in a row more than 1σ out, on both sides", _mixture),
}

# A pattern has Nelson's number in every set, so that a stored number has one meaning.
RULE_SETS = {
    "nelson": tuple(NELSON.values()),
    "western-electric": (NELSON[1], _same_side(8), NELSON[5], NELSON[6]),
    "limits": (NELSON[1],),
}


def choose_rules(choice: str | Iterable[int]) -> tuple[Rule, ...]:
    """The rules of a named set, or those with the given Nelson numbers."""
    try:
        if isinstance(choice, str):
            return RULE_SETS[choice.lower().replace("_", "-").replace(" ", "-")]
        return tuple(NELSON[number] for number in sorted(set(choice)))
    except (KeyError, TypeError) as error:
        raise DataError(
            f"rules must be {', '.join(RULE_SETS)} or a list of numbers from 1 to 8, not {choice!r}"
        ) from error


@dataclass(frozen=True, eq=False)
class Breaches(Table):
    """One row for each rule that a point breaks, by point and then rule."""

    point: Indices
    rule: Indices

    def __len__(self) -> int:
        return len(self.point)

    def points(self) -> Indices:
        """Each point once."""
        return np.unique(self.point)

    def rules_at(self, point: int) -> list[int]:
        return list(self.rule[self.point == point].tolist())

    def only(self, rows: Flags) -> "Breaches":
        return Breaches(self.point[rows], self.rule[rows])

    def since(self, point: int) -> "Breaches":
        return self.only(self.point >= point)

    def counted_from(self, point: int) -> "Breaches":
        later = self.since(point)
        return Breaches(later.point - point, later.rule)


def find_breaches(rules: tuple[Rule, ...], *series: Zones) -> Breaches:
    """The rules that each point breaks in any of the series."""
    broken = np.zeros((len(rules), len(series[0].values)), dtype=bool)
    for row, rule in zip(broken, rules, strict=True):
        for zones in series:
            row |= rule.find(zones)
    points = np.flatnonzero(broken.any(axis=0))
    point, which = np.nonzero(broken[:, points].T)
    numbers = np.array([rule.number for rule in rules], dtype=np.intp)
    return Breaches(points[point], numbers[which])
