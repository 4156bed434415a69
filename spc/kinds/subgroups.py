"""Readings gathered into subgroups, in the order in which each subgroup first appears."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spc.arrays import Column, Floats, Indices, require_length
from spc.errors import DataError


@dataclass(frozen=True)
class Subgroups:
    values: Floats  # the readings that are not missing
    member_of: Indices
    count: int

    @classmethod
    def gather(cls, values: Floats, labels: Column) -> "Subgroups":
        """`labels` gives each reading's subgroup, or is the number of readings in each."""
        if isinstance(labels, int | np.integer):
            if labels < 1:
                raise DataError(f"a subgroup needs at least one reading, not {labels}")
            codes = np.arange(len(values)) // min(int(labels), len(values))
        else:
            codes = _numbered(labels)
            require_length(len(codes), len(values), "subgroups")
            if codes.min() < 0:
                raise DataError(f"subgroups[{codes.argmin()}] is missing: every value needs one")
        present = ~np.isnan(values)
        return cls(values[present], codes[present], int(codes.max()) + 1)

    @cached_property
    def sizes(self) -> Floats:
        """NaN for a subgroup whose readings are all missing."""
        sizes = np.bincount(self.member_of, minlength=self.count)
        return np.where(sizes > 0, sizes, np.nan)

    @cached_property
    def means(self) -> Floats:
        return self._sums(self.values) / self.sizes

    def ranges(self) -> Floats:
        largest, smallest = np.full(self.count, -np.inf), np.full(self.count, np.inf)
        np.maximum.at(largest, self.member_of, self.values)
        np.minimum.at(smallest, self.member_of, self.values)
        return np.where(self.sizes > 1, largest - smallest, np.nan)

    def deviations(self) -> Floats:
        squares = self._sums((self.values - self.means[self.member_of]) ** 2)
        return np.sqrt(squares / np.where(self.sizes > 1, self.sizes - 1, np.nan))

    def _sums(self, values: Floats) -> Floats:
        return np.bincount(self.member_of, values, self.count).astype(np.float64)


def _numbered(labels: Column) -> Indices:
    """From 0, in the order of first appearance; -1 for a label that is missing."""
    if type(labels) is np.ndarray and labels.ndim == 1 and labels.dtype.kind == "i":
        _, first, which = np.unique(labels, return_index=True, return_inverse=True)
        return first.argsort().argsort()[which]
    import pandas as pd  # only for a user's own labels: the service numbers its subgroups

    try:
        return pd.factorize(labels if isinstance(labels, pd.Index) else pd.Series(labels))[0]
    except (TypeError, ValueError) as error:
        raise DataError("subgroups must be one flat list of labels") from error
