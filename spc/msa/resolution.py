"""Whether the readings are fine enough to show the gauge's scatter."""

from collections.abc import Iterator

import numpy as np

from spc.arrays import Floats, float_noise


def settled(differences: Floats, values: Floats) -> Floats:
    """Without the differences that binary arithmetic on `values` made."""
    return np.where(np.abs(differences) > float_noise(values.ravel()), differences, 0.0)


def resolution_of(values: Floats) -> float | None:
    """The least step between any two readings; None if all are the same."""
    gaps = settled(np.diff(np.unique(values)), values)
    return float(f"{gaps[gaps > 0].min():.6g}") if gaps.any() else None


def coarseness(
    scatter: float, resolution: float | None, span: float | None, share: float, of: str
) -> Iterator[str]:
    """Doubts about a gauge whose step should be within a `share` of the `span`."""
    if not scatter:
        yield (
            "Repeated readings never differ, so the gauge is too coarse to show its own scatter. "
            "Read it to more decimals, or use a finer one."
        )
    elif resolution and span and resolution > share * span * (1 + 1e-9):
        yield (
            f"The gauge is too coarse: its readings go in steps of {resolution:g}, "
            f"more than {share:.0%} of the {of}."
        )
