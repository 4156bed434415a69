"""The edge of the statistics: numbers checked on the way in, and strict JSON on the way out."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spc.errors import DataError

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
Column: TypeAlias = ArrayLike | Sequence[Any]

# Squares of such numbers, and their sums, still fit in a float.
LARGEST = 1e100


def as_floats(column: Column, name: str = "values") -> Floats:
    """A copy of `column` as floats, with NaN for what is missing (None, NaN or NA)."""
    try:
        cells = np.asarray(column)
        if cells.dtype.kind in "cmM":
            raise TypeError(f"they are of type {cells.dtype}")
        if cells.dtype == object:
            cells = np.where(missing(cells), np.nan, cells)
        values = cells.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise DataError(f"{name} must be numbers: {error}") from error
    if values.ndim != 1:
        raise DataError(f"{name} must be one flat list of numbers")
    if isinstance(column, np.ma.MaskedArray):
        values[np.ma.getmaskarray(column)] = np.nan
    huge = np.abs(values) > LARGEST
    if huge.any():
        at = int(huge.argmax())
        raise DataError(f"{name}[{at}] is {values[at]:g}, which is too large to be a measurement")
    return values


def is_missing(cell: Any) -> bool:
    """None, or what is not equal to itself: NaN and NaT."""
    try:
        return cell is None or bool(cell != cell)
    except TypeError:  # pandas' NA is neither equal nor unequal
        return True


def missing(cells: NDArray[Any]) -> Flags:
    return np.fromiter(map(is_missing, cells.flat), bool, cells.size).reshape(cells.shape)


def one_each(column: Column, count: int, name: str) -> Floats:
    """`count` floats, from that many or from one for all."""
    if np.isscalar(column) or getattr(column, "ndim", 1) == 0:
        return np.full(count, as_number(column, name))
    values = as_floats(column, name)
    require_length(len(values), count, name)
    return values


def listed_points(given: Iterable[int] | None, name: str) -> list[int]:
    """None, one point or several. A mask is refused: it would pass for the points 0 and 1."""
    if given is None:
        return []
    points = list(given) if np.iterable(given) else [given]
    if any(isinstance(point, bool | np.bool_) for point in points):
        raise DataError(
            f"{name} must be numbers of points, not True and False: use numpy.flatnonzero(mask)"
        )
    return points


def require_length(found: int, count: int, name: str) -> None:
    if found != count:
        raise DataError(f"{name} has {found} entries, but {count} are needed")


def as_number(value: Any, name: str) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError) as error:
        raise DataError(f"{name} must be a number, not {value!r}") from error
    if not abs(number) <= LARGEST:
        raise DataError(f"{name} must be a finite number, not {number:g}")
    return number


def as_positive(value: Any, name: str) -> float:
    number = as_number(value, name)
    if number <= 0:
        raise DataError(f"{name} must be more than 0, not {number:g}")
    return number


def as_tolerance(lower: float | None, upper: float | None) -> tuple[float | None, float | None]:
    lower = None if lower is None else as_number(lower, "lower")
    upper = None if upper is None else as_number(upper, "upper")
    if lower is not None and upper is not None and lower >= upper:
        raise DataError(f"the lower limit {lower:g} must be below the upper limit {upper:g}")
    return lower, upper


def float_noise(values: Floats) -> float:
    """Differences up to this size come from binary arithmetic, not from the parts."""
    largest = max(np.fmax.reduce(values, initial=0.0), -np.fmin.reduce(values, initial=0.0))
    return 1e-14 * float(largest)


def plain(item: Any) -> Any:
    """`item` in the types of strict JSON: None stands for NaN."""
    if isinstance(item, Table):
        return item.records()
    if is_dataclass(item):
        return {
            field.metadata.get("json", field.name): plain(getattr(item, field.name))
            for field in fields(item)
        }
    if isinstance(item, np.ndarray):
        cells = item.astype(object)
        cells[~np.isfinite(item)] = None
        return cells.tolist()
    if isinstance(item, Mapping):
        return {str(key): plain(value) for key, value in item.items()}
    if isinstance(item, tuple):
        return [plain(value) for value in item]
    if isinstance(item, float):
        return float(item) if math.isfinite(item) else None
    return item


class Table:
    """A dataclass of columns of one length. As JSON it is a list of rows."""

    def records(self) -> list[dict[str, Any]]:
        columns = vars(self)
        rows = zip(*map(plain, columns.values()), strict=True)
        return [dict(zip(columns, row, strict=True)) for row in rows]


class Result:
    """A dataclass of statistics that can be sent as JSON."""

    def as_dict(self) -> dict[str, Any]:
        """Every field, in the types of strict JSON."""
        return dict(plain(self))
