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
from spc.service.points import Mark, outcome
from spc.service.study import Study, times_of
from standards.terms import Result, Stage


def study_figure(
    study: Study,
    zone: tzinfo,
    layout: Layout = Layout.FULL,
    *,
    outcomes: bool = False,
    failures: bool = False,
    approved: bool = True,
) -> Figure:
    """With `outcomes`, draw each piece's GO/NOT GO outcome; with `failures`, their p chart."""
    subject, chart = study.subject, study.chart

    def caption(points: Sequence[Point], marks: Sequence[Mark]) -> Caption:
        times = [time.astimezone(zone) for time in times_of(points)]
        about = (
            subject.plan.thread if subject.plan and subject.plan.part else "",
            "before coating" if subject.stage is Stage.BEFORE_COATING else "",
            "limits around the wear trend" if study.wears else "",
            "" if approved else "plan not approved",
            f"times in {zone}" if times else "",
        )
        subtitle = " · ".join(filter(None, about))
        return Caption(
            summary.title(study),
            subtitle,
            summary.headline(study).text,
            times,
            [(mark.point, mark.kind, mark.text or "") for mark in marks],
        )

    if failures and (rates := study.failures):
        measure = Measure(provisional=rates.provisional, excluded=rates.excluded)
        return control_figure(
            rates.chart, caption(rates.last_readings, rates.marks), measure, layout
        )
    if chart is None or outcomes or failures:
        shown = [outcome(point) for point in study.gauged]
        return outcome_figure(shown, caption(study.gauged, study.gauged_marks), layout)
    measure = Measure(
        name=", ".join(filter(None, (subject.quantity, subject.unit))) if subject.unit else "",
        decimals=subject.decimals if chart.kind == "i-mr" else None,
        lower=subject.lower,
        upper=subject.upper,
        tolerance=subject.tolerance,
        failed=[at for at, point in enumerate(study.points) if point.result is Result.FAIL],
        drift=study.drift,
        parts_per_reading=subject.parts_per_reading,
        provisional=study.provisional,
        excluded=study.excluded,
    )
    return control_figure(chart, caption(study.last_readings, study.marks), measure, layout)
