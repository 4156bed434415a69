"""The figure of a study: its control chart, or else its outcomes."""

from collections.abc import Sequence
from datetime import tzinfo

from matplotlib.figure import Figure

from dashboards import summary
from dashboards.figures.control import Measure, control_figure
from dashboards.figures.outcomes import outcome_figure
from dashboards.figures.sheet import Caption
from dashboards.figures.style import Layout
from db.series import Point
from spc.service.points import outcome
from spc.service.study import Study, times_of
from standards.terms import Result


def study_figure(
    study: Study,
    zone: tzinfo,
    layout: Layout = Layout.FULL,
    *,
    outcomes: bool = False,
    approved: bool = True,
) -> Figure:
    """With `outcomes`, draw the GO/NOT GO outcomes even of a feature that has diameters too."""
    subject, chart = study.subject, study.chart

    def caption(points: Sequence[Point], tool_changes: Sequence[int]) -> Caption:
        times = [time.astimezone(zone) for time in times_of(points)]
        about = (
            subject.plan.thread if subject.plan and subject.plan.part else "",
            "" if approved else "plan not approved",
            f"times in {zone}" if times else "",
        )
        subtitle = " · ".join(filter(None, about))
        return Caption(
            summary.title(study), subtitle, summary.headline(study).text, times, tool_changes
        )

    if chart is None or outcomes:
        shown = [outcome(point) for point in study.gauged]
        return outcome_figure(shown, caption(study.gauged, study.gauged_tool_changes), layout)
    measure = Measure(
        name=", ".join(filter(None, (subject.quantity, subject.unit))) if subject.plan else "",
        decimals=subject.decimals if chart.kind == "i-mr" else None,
        lower=subject.lower,
        upper=subject.upper,
        tolerance=subject.tolerance,
        failed=[at for at, point in enumerate(study.points) if point.result is Result.FAIL],
        drift=study.drift,
        parts_per_reading=subject.parts_per_reading,
        provisional=study.provisional,
    )
    # A subgroup has no one time.
    one_each = len(chart.values) == len(study.points)
    words = caption(study.points, study.tool_changes) if one_each else caption((), ())
    return control_figure(chart, words, measure, layout)
