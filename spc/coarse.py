"""Readings in steps that are large beside the process's own scatter."""

import numpy as np

from spc.arrays import Floats, float_noise

# Below this σ, in steps, the moving range has at most three possible values inside its limit
# of 3.686σ, and the mean range no longer measures σ.
COARSE_SIGMA = 3 / 3.686
# A σ of half a step keeps a flicker of the last digit inside limits of ±3σ.
LEAST_SIGMA = 0.5


def gauge_step(values: Floats) -> float | None:
    """The smallest change between successive readings, or None if they never change."""
    changes = np.abs(np.diff(values[~np.isnan(values)]))
    step = np.min(changes, where=changes > float_noise(values), initial=np.inf)
    return float(step) if step < np.inf else None


def coarse_warning(step: float) -> str:
    return (
        f"The gauge is too coarse for this chart: it reads in steps of {step:.3g}, which hide the "
        "scatter. The limits allow for one step, and the zone rules are off."
    )
