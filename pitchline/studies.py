"""The public measurement studies: the statistics, joined with their figure and their PDF."""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, ParamSpec, TypeVar, cast

from spc.msa import attribute, grr, linearity, master

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from dashboards.studies.run import Outcome

_Arguments = ParamSpec("_Arguments")
_Study = TypeVar("_Study")


class _Presentable:
    def figure(self, *, title: str = "") -> "Figure":
        """The study's usual figure, in matplotlib."""
        from dashboards.figures.msa import msa_figure

        return msa_figure(cast("Outcome", self), title)

    def pdf(self, *, gauge: str = "") -> bytes:
        """The study's report."""
        from dashboards.reports.pdf import write
        from dashboards.studies.report import study_document
        from pitchline.settings import Settings

        document = study_document(cast("Outcome", self), {"Gauge": gauge})
        return write(document, Settings.load().letterhead)


class GaugeRR(grr.GaugeRR, _Presentable):
    pass


class Type1(master.Type1, _Presentable):
    pass


class Bias(master.Bias, _Presentable):
    pass


class Linearity(linearity.Linearity, _Presentable):
    pass


class Agreement(attribute.Agreement, _Presentable):
    pass


def _public(make: Callable[_Arguments, object], kind: type[_Study]) -> Callable[_Arguments, _Study]:
    @wraps(make, assigned=("__name__", "__qualname__", "__doc__"))
    def study(*columns: _Arguments.args, **settings: _Arguments.kwargs) -> _Study:
        return kind(**vars(make(*columns, **settings)))

    return study


gauge_rr = _public(grr.gauge_rr, GaugeRR)
type1_study = _public(master.type1_study, Type1)
bias_study = _public(master.bias_study, Bias)
linearity_study = _public(linearity.linearity_study, Linearity)
attribute_agreement = _public(attribute.attribute_agreement, Agreement)
