"""Where the current tool run began, judged from the readings alone."""

import math

import numpy as np

from spc.arrays import Floats
from spc.trend import Line, Noise

SHORTEST_RUN = 3
FIRST_WINDOW = 16
WINDOW_GROWTH = 1.5
# A break must lower the sum of squares by (this + 2 ln n) σ². The logarithm pays for trying
# every place; the constant makes a false break rare.
BREAK_EVIDENCE = 18.0
# A coarse gauge turns steady wear into stairs, so a jump of one step is no break.
LEAST_JUMP_STEPS = 1.5


def run_start(x: Floats, y: Floats, noise: Noise) -> int:
    """The index after the last break in the line. Strays must have been taken out."""
    start = 0
    while found := _recent_break(x[start:], y[start:], noise):
        start += found
    return start


def _recent_break(x: Floats, y: Floats, noise: Noise) -> int:
    """Look back through ever longer windows, so that older teeth of the saw do not mislead."""
    size, first = FIRST_WINDOW, len(y)
    while first > 0 and len(y) >= 2 * SHORTEST_RUN:
        first = max(len(y) - size, 0)
        if _is_broken(x[first:], y[first:], noise):
            # The window may hold only the very end of the earlier run: place the break with more.
            first = max(first - size // 4, 0)
            return first + _best_split(x[first:], y[first:])[0]
        size = int(size * WINDOW_GROWTH)
    return 0


def _is_broken(x: Floats, y: Floats, noise: Noise) -> bool:
    split, gain = _best_split(x, y)
    # A σ from few readings may be far too small.
    needed = (BREAK_EVIDENCE + 2 * math.log(len(y))) * (1 + FIRST_WINDOW / noise.count)
    if gain <= needed * noise.sigma**2 * noise.wander:
        return False
    before, after = Line.through(x[:split], y[:split]), Line.through(x[split:], y[split:])
    edge = x[split : split + 1]
    if abs(after.at(edge) - before.at(edge))[0] < LEAST_JUMP_STEPS * noise.step:
        return False
    longer = max(before, after, key=lambda line: line.count)
    return gain > needed * longer.sigma**2 * longer.wander()


def _best_split(x: Floats, y: Floats) -> tuple[int, float]:
    """Where two lines fit best, and by how much they lower the sum of squares of one."""
    residuals = Line.through(x, y).residuals
    heads = _explained(x - x[0], residuals)
    tails = _explained(x[-1] - x[::-1], residuals[::-1])
    gains = heads + tails[::-1]
    best = int(gains.argmax())
    return best + SHORTEST_RUN, float(gains[best])


def _explained(x: Floats, y: Floats) -> Floats:
    """The sum of squares that a line explains in each leading part that could be a run."""
    ends = slice(SHORTEST_RUN - 1, len(y) - SHORTEST_RUN)
    count = np.arange(1, len(y) + 1)[ends]
    sum_x, sum_y, sum_xx, sum_xy = (terms.cumsum()[ends] for terms in (x, y, x * x, x * y))
    tilt = (sum_xy - sum_x * sum_y / count) / np.sqrt(sum_xx - sum_x**2 / count)
    return np.asarray(sum_y**2 / count + tilt**2)
