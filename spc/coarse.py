"""Readings in steps that are large beside the process's own scatter."""

import numpy as np

from spc.arrays import Floats, float_noise

# Single values need ten steps across their 6σ. With fewer, a whole step falls on one side of a
# zone's line, and the zone rules fire on a steady process.
COARSE_FOR_VALUES = 10 / 6
# Means are finer than their readings. They suffer once the range of two has at most three
# possible values inside its limit of 3.686σ, and so no longer measures σ.
COARSE_FOR_MEANS = 3 / 3.686
# A σ of half a step keeps a flicker of the last digit inside limits of ±3σ.
LEAST_SIGMA = 0.5


def gauge_step(values: Floats, *, ties: float = 0.1) -> float | None:
    """The smallest change between successive readings.

    None if they never change, or if too few are equal (the share `ties`) to show a step.
    """
    changes = np.abs(np.diff(values[~np.isnan(values)]))
    moved = changes > float_noise(values)
    if not 0 < np.count_nonzero(moved) <= (1 - ties) * len(changes):
        return None
    return float(changes[moved].min())


def coarse_warning(step: float) -> str:
    return (
        f"The gauge is too coarse for this chart: it reads in steps of {step:.3g}, which hide the "
        "scatter. The limits allow for one step, and the zone rules are off."
    )
