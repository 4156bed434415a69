"""Control charts: points, frozen limits, and the rules that the points break."""

import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from spc.arrays import Column, Floats, Result, as_floats, as_number, as_positive, listed_points
from spc.errors import DataError
from spc.kinds import attributes, memory, variables
from spc.kinds.plot import Plot, Request
from spc.rules import Breaches, Rule, Zones, choose_rules, find_breaches

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Recipe:
    plot: Callable[[Request], Plot]
    refuses: tuple[str, ...]  # arguments that it would otherwise ignore in silence


_OF_MEASURES = ("subgroups", "sigma", "resolution")
KINDS = {
    "i-mr": Recipe(variables.individuals, ("subgroups", "sizes")),
    "xbar-r": Recipe(variables.means_and_ranges, ("sizes",)),
    "xbar-s": Recipe(variables.means_and_deviations, ("sizes",)),
    "ewma": Recipe(memory.ewma, ("sizes",)),
    "cusum": Recipe(memory.cusum, ("sizes",)),
    "p": Recipe(attributes.proportion, _OF_MEASURES),
    "np": Recipe(attributes.number_failed, _OF_MEASURES),
    "c": Recipe(attributes.defects, _OF_MEASURES),
    "u": Recipe(attributes.defects_per_unit, _OF_MEASURES),
    "laney-p": Recipe(attributes.laney_proportion, _OF_MEASURES),
}


@dataclass(frozen=True, eq=False)
class ControlChart(Result):
    """Every array has one entry a point, NaN where there is none."""

    kind: str
    values: Floats
    center: Floats
    lower: Floats
    upper: Floats
    sigma: float  # of single values
    breaches: Breaches = field(metadata={"json": "signals"})
    spread: "ControlChart | None"  # the moving-range, R or S chart
    warnings: tuple[str, ...]
    rules: Mapping[int, str]  # the rules that were applied, in words
    resolution: float | None  # the gauge's step, where it is too coarse
    low_values: Floats | None  # the lower sums of a CUSUM

    @cached_property
    def signals(self) -> "pd.DataFrame":
        """`point` (from 0) and `rule`. The service reads `breaches`, and so never loads pandas."""
        import pandas as pd

        return pd.DataFrame(vars(self.breaches))


def control_chart(
    values: Column,
    kind: str | None = None,
    *,
    subgroups: Column | None = None,
    sizes: Column | None = None,
    baseline: int | None = None,
    rules: str | Iterable[int] = "nelson",
    center: Column | None = None,
    sigma: float | None = None,
    exclude: Iterable[int] = (),
    resolution: float | None = None,
    weight: float = 0.2,
    width: float = 3.0,
    allowance: float = 0.5,
    interval: float = 5.0,
    head_start: float = 0.0,
    pooled: bool = False,
) -> ControlChart:
    """Chart `values`, which are in the order made; None and NaN are gaps.

    `kind` defaults to `i-mr`, or to `xbar-r` with `subgroups` (a label for each value, or a size).
    Limits come from the first `baseline` points (default: all) less those in `exclude`, unless
    `center` and `sigma` are known. `center` may have one entry a point, such as a wear trend.
    `resolution` is the gauge's step; it is read from the data unless `sigma` is given.
    `weight` (λ) and `width` (L) shape an EWMA; `allowance` (k), `interval` (h) and `head_start`,
    in standard errors, a CUSUM. `pooled` takes σ from the subgroups' pooled variance.

    >>> chart = control_chart([10, 12, 10, 12, 10, 12, 17], baseline=6)
    >>> round(float(chart.upper[0]), 4), chart.signals.to_dict("records")
    (16.3191, [{'point': 6, 'rule': 1}])
    """
    if kind is None:
        kind = "i-mr" if subgroups is None else "xbar-r"
    if kind not in KINDS:
        raise DataError(f"there is no chart of kind {kind!r}: choose from {', '.join(KINDS)}")
    request = Request(
        values=as_floats(values),
        subgroups=subgroups,
        sizes=sizes,
        baseline=None if baseline is None else _whole(baseline, "baseline", least=1),
        exclude=tuple(
            _whole(point, "a point to exclude", least=0)
            for point in listed_points(exclude, "exclude")
        ),
        center=center,
        sigma=None if sigma is None else as_positive(sigma, "sigma"),
        resolution=None if resolution is None else as_positive(resolution, "resolution"),
        weight=as_positive(weight, "weight"),
        width=as_positive(width, "width"),
        allowance=as_positive(allowance, "allowance"),
        interval=as_positive(interval, "interval"),
        head_start=as_number(head_start, "head_start"),
        pooled=pooled,
    )
    _check(request, kind)
    plot = KINDS[kind].plot(request)
    return _judge(plot, choose_rules(rules), _provisional(request, len(plot.values)))


def _whole(value: int, name: str, *, least: int) -> int:
    if not hasattr(value, "__index__") or value < least:
        raise DataError(f"{name} must be a whole number from {least} up, not {value!r}")
    return operator.index(value)


def _check(request: Request, kind: str) -> None:
    if np.isnan(request.values).all():
        raise DataError("there are no values to chart")
    if request.weight > 1:
        raise DataError(f"weight must be at most 1, not {request.weight:g}")
    if not 0 <= request.head_start <= request.interval:
        raise DataError(f"head_start must be from 0 to the interval, not {request.head_start:g}")
    if request.pooled and request.subgroups is None:
        raise DataError("a pooled sigma needs subgroups")
    for name in KINDS[kind].refuses:
        if getattr(request, name) is not None:
            raise DataError(f"a chart of kind {kind} takes no {name}")


def _provisional(request: Request, points: int) -> tuple[str, ...]:
    known = request.center is not None and request.sigma is not None
    if known or request.baseline is None or points >= request.baseline:
        return ()
    return (f"The limits are provisional: the baseline has {points} of {request.baseline} points.",)


def _judge(plot: Plot, rules: tuple[Rule, ...], warnings: tuple[str, ...] = ()) -> ControlChart:
    # Without scatter every zone has no width, and only a point off the line means anything.
    if plot.limits_only or not plot.sigma:
        applied = tuple(rule for rule in rules if rule.number == 1)
    else:
        applied = tuple(rule for rule in rules if rule.suits_steps or not plot.stepped)
    series = [
        Zones(values, plot.center, plot.error, plot.dead_band)
        for values in (plot.values, plot.low_values)
        if values is not None
    ]
    count, reach = len(plot.values), 3 * plot.error
    return ControlChart(
        kind=plot.kind,
        values=plot.values,
        center=np.full(count, plot.center),
        lower=np.full(count, np.maximum(plot.center - reach, plot.floor)),
        upper=np.full(count, np.minimum(plot.center + reach, plot.ceiling)),
        sigma=plot.sigma,
        breaches=find_breaches(applied, *series),
        spread=None if plot.spread is None else _judge(plot.spread, rules),
        warnings=plot.warnings + warnings,
        rules={rule.number: rule.text for rule in applied},
        resolution=plot.resolution,
        low_values=plot.low_values,
    )
