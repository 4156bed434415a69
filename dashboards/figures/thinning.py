"""Choosing which points of a long series to draw."""

import numpy as np
from numpy.typing import NDArray

# About one for each pixel across a figure.
STRETCHES = 1000


def thin(values: NDArray[np.float64]) -> NDArray[np.intp]:
    """The positions of the ends, and of each stretch's lowest, highest and first missing value."""
    count = len(values)
    if count <= 2 * STRETCHES:
        return np.arange(count)
    width = -(-count // STRETCHES)
    stretches = np.pad(values, (0, -count % width), mode="edge").reshape(-1, width)
    missing = np.isnan(stretches)
    within = np.stack(
        [
            np.where(missing, np.inf, stretches).argmin(axis=1),
            np.where(missing, -np.inf, stretches).argmax(axis=1),
            missing.argmax(axis=1),
        ]
    )
    return np.union1d(within + width * np.arange(len(stretches)), [0, count - 1])
