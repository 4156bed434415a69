"""One scale for threads of different sizes."""

import numpy as np

from spc.arrays import Column, Floats, as_floats, one_each
from spc.errors import DataError


def percent_of_tolerance(values: Column, lower: Column, upper: Column) -> Floats:
    """0 at the lower limit and 100 at the upper. Limits are one for each value, or one for all.

    >>> percent_of_tolerance([8.928, 7.042], [8.862, 7.042], [8.994, 7.160]).round(6).tolist()
    [50.0, 0.0]
    """
    sizes = as_floats(values)
    low, high = one_each(lower, len(sizes), "lower"), one_each(upper, len(sizes), "upper")
    wrong = ~(high > low)
    if wrong.any():
        raise DataError(f"value {wrong.argmax()} needs two limits, the lower below the upper")
    return np.asarray(100 * (sizes - low) / (high - low))
