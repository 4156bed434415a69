"""The public control chart: the statistics, joined with their figure."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import wraps
from typing import TYPE_CHECKING, ParamSpec

from spc import chart as statistics
from spc.arrays import as_tolerance
from spc.chart import ControlChart

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Arguments = ParamSpec("_Arguments")


@dataclass(frozen=True, eq=False)
class Chart(ControlChart):
    """A control chart that can draw itself."""

    def figure(
        self, *, title: str = "", lower: float | None = None, upper: float | None = None
    ) -> "Figure":
        """A matplotlib figure. A chart of single values also shows a tolerance, if given one."""
        from dashboards.figures.control import Measure, control_figure
        from dashboards.figures.sheet import Caption

        lower, upper = as_tolerance(lower, upper)
        return control_figure(self, Caption(title), Measure(lower=lower, upper=upper))


def _drawable(chart: ControlChart) -> Chart:
    return Chart(**vars(replace(chart, spread=chart.spread and _drawable(chart.spread))))


def _with_figure(make: Callable[_Arguments, ControlChart]) -> Callable[_Arguments, Chart]:
    @wraps(make, assigned=("__name__", "__qualname__", "__doc__"))
    def control_chart(*values: _Arguments.args, **settings: _Arguments.kwargs) -> Chart:
        return _drawable(make(*values, **settings))

    return control_chart


control_chart = _with_figure(statistics.control_chart)
