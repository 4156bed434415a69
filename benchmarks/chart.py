"""The I-MR chart with all eight Nelson rules beside PyPI's `shewhart`, and the drift fit."""

from collections.abc import Iterator

from benchmarks.figure import Compared, Figure
from benchmarks.timing import in_turn, seconds

_POINTS = 1_000_000


def measure(runs: int) -> Iterator[Figure]:
    import numpy as np
    import shewhart

    from pitchline import control_chart, drift

    values = np.random.default_rng(0).normal(8.928, 0.01, _POINTS)
    ours, theirs = in_turn(
        runs,
        lambda: seconds(lambda: control_chart(values, "i-mr", rules="nelson")),
        lambda: seconds(lambda: shewhart.imr(values, rules="nelson")),
    )
    work = f"I-MR chart, eight Nelson rules, {_POINTS:,} points"
    yield Figure(work, "s", ours, "`shewhart`", theirs, Compared.SPEED_UP, at_least=50)
    fits = [seconds(lambda: drift(values, 8.862, 8.994)) for _ in range(runs)]
    yield Figure(f"`drift`, {_POINTS:,} points", "s", fits)
