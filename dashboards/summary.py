"""A study in plain words."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Literal

from dashboards.figures.control import line_decimals, value_decimals
from dashboards.figures.scale import limit_decimals, written
from db.series import Point
from spc.drift import Drift
from spc.service.points import Outcome, in_order_taken, outcome
from spc.service.study import Study
from standards.terms import Result
from standards.wording import counted

# The share of a tool's life that is left when the headline turns to a warning.
_NEARLY_WORN = 0.25
_FAILURES = (Outcome.OVERSIZE, Outcome.UNDERSIZE, Outcome.OTHER_FAIL)


@dataclass(frozen=True)
class Headline:
    text: str
    tone: Literal["good", "plain", "warn", "bad"]
    detail: str = ""


def title(study: Study) -> str:
    plan = study.subject.plan
    if plan is None:
        return study.subject.quantity
    return f"{plan.part} · {plan.feature}" if plan.part else plan.thread


def headline(study: Study) -> Headline:
    """The one thing to know about a feature now."""
    if study.chart is None:
        return _of_outcomes(study) if study.gauged else Headline("No readings yet", "plain")
    trend = _of_trend(study)
    last = latest(study)
    if last and last.result is Result.FAIL:
        return Headline(_failed(last), "bad", f"{trend.text}. {trend.detail}".strip())
    return trend


def latest(study: Study) -> Point | None:
    """The latest reading; of a piece that was both measured and gauged, the one that failed."""
    ends = in_order_taken([*study.points[-1:], *study.gauged[-1:]])
    if len(ends) == 2 and ends[0].serial and ends[0].serial == ends[1].serial:
        return next((end for end in ends if end.result is Result.FAIL), ends[1])
    return ends[-1] if ends else None


def length(study: Study, value: float) -> str:
    """A value to the decimals measured, with its unit."""
    return f"{written(value, _decimals(study))} {study.subject.unit}".strip()


def facts(study: Study) -> dict[str, str]:
    """The figures that go beside the chart, by name."""
    found = {}
    if study.subject.plan and study.points and (value := study.points[-1].pitch_diameter):
        found["Latest"] = length(study, value)
    if study.capability:
        cpk = "Cpk about trend" if study.capability.about_trend else "Cpk"
        for name, index in ((cpk, study.capability.cpk), ("Ppk", study.capability.ppk)):
            found[name] = "undefined" if index is None else written(index, 2)
    for name, points in (("Failed", study.points), ("Failed other checks", study.gauged)):
        if points:
            failed = sum(point.result is Result.FAIL for point in points)
            found[name if study.points else "Failed"] = f"{failed:,} of {len(points):,}"
    return found


def chart_facts(study: Study) -> dict[str, str]:
    """What the picture shows, for a reader who has none."""
    chart, subject = study.chart, study.subject
    if chart is None:
        return {}
    found = {"Chart": f"{chart.kind}, {counted(len(chart.values), 'point')}"}
    if subject.lower is not None or subject.upper is not None:
        ends = (subject.lower, subject.upper)
        places = subject.decimals or limit_decimals(_decimals(study), *ends)
        low, high = ("no limit" if end is None else written(end, places) for end in ends)
        name = subject.tolerance[:1].upper() + subject.tolerance[1:]
        found[name] = f"{low} to {high} {subject.unit}".strip()
    decimals = subject.decimals if chart.kind == "i-mr" else None
    if decimals is None:
        decimals = max(value_decimals(chart), line_decimals(chart))
    lcl, center, ucl = (line[-1] for line in (chart.lower, chart.center, chart.upper))
    if not math.isnan(lcl + ucl):
        found["Control limits"] = f"{written(lcl, decimals)} to {written(ucl, decimals)}"
        found["Centre line"] = written(center, decimals)
    found["Points with a signal"] = f"{len(chart.breaches.points()):,}"
    if (able := study.capability) and able.ppm_overall is not None:
        found["Expected outside"] = f"{able.ppm_overall:,.0f} ppm"
        if able.percentile_ppk is not None:
            found["Percentile Ppk"] = written(able.percentile_ppk, 2)
    return found


def warnings(study: Study) -> list[str]:
    results = (study.chart, study.drift, study.capability)
    found = [warning for result in results if result for warning in result.warnings]
    drifts = study.drift and study.drift.drifting and not study.wears
    if drifts and study.chart and len(study.chart.breaches):
        found.append("A drift gives many signals: mark the feature as wearing to chart its trend.")
    return found


def _decimals(study: Study) -> int:
    if study.subject.decimals is None and study.chart:
        return value_decimals(study.chart)
    return study.subject.decimals or 0


def _failed(point: Point) -> str:
    side = outcome(point)
    return "The latest piece failed" + ("" if side is Outcome.OTHER_FAIL else f": {side}")


def _of_outcomes(study: Study) -> Headline:
    counts, total = Counter(map(outcome, study.gauged)), len(study.gauged)
    failed = sum(counts[lane] for lane in _FAILURES)
    sides = ", ".join(
        f"{counts[lane]:,} {lane.words.lower()}" for lane in _FAILURES if counts[lane]
    )
    last = study.gauged[-1]
    if last.result is Result.FAIL:
        return Headline(_failed(last), "bad", f"Of the last {counted(total, 'piece')}: {sides}.")
    if failed:
        return Headline(f"{failed:,} of the last {total:,} pieces failed", "warn", f"{sides}.")
    if waiting := counts[Outcome.INCOMPLETE]:
        return Headline(f"{counted(waiting, 'piece')} not fully checked", "warn", "None failed.")
    return Headline(
        f"The last {total:,} pieces passed" if total > 1 else "The piece passed", "good"
    )


def _of_trend(study: Study) -> Headline:
    chart, wear = study.chart, study.drift
    if wear and wear.drifting:
        return _of_drift(study, wear)
    if wear and not len(wear.trend):
        return Headline("New tool, not gauged yet", "plain")
    if chart and (rules := chart.breaches.rules_at(len(chart.values) - 1)):
        broken = "; ".join(chart.rules[rule] for rule in rules)
        return Headline("Out of control", "warn", f"The latest point signals: {broken}.")
    if wear is None:
        return Headline("No signal at the latest point", "good")
    if wear.warnings:
        return Headline("Too few readings on this tool to show a trend", "plain")
    return Headline("No drift on this tool", "good")


def _of_drift(study: Study, wear: Drift) -> Headline:
    # Over enough parts for the change to show in the decimals measured.
    parts = 10 ** max(math.ceil(math.log10(3 * 10.0 ** -_decimals(study) / abs(wear.slope))), 0)
    way = "Growing" if wear.direction == "up" else "Shrinking"
    every = "a part" if parts == 1 else f"every {parts:,} parts"
    pace = f"{way} {length(study, abs(wear.slope) * parts)} {every}."
    if wear.parts_left is None or wear.parts_left_interval is None:
        return Headline(f"Drifting {wear.direction}", "warn", pace)
    if wear.parts_left < 1:
        return Headline("No parts left on this tool: change it or set an offset", "bad", pace)
    soonest, latest = map(rounded_parts, wear.parts_left_interval)
    if soonest != latest:
        pace += f" Likely {soonest:,} to {latest:,} parts left (90%)."
    made = abs((wear.offset or 0) / wear.slope)  # since the run began
    worn = wear.parts_left < _NEARLY_WORN * (wear.parts_left + made)
    text = f"About {counted(rounded_parts(wear.parts_left), 'part')} left on this tool"
    return Headline(text, "warn" if worn else "plain", pace)


def rounded_parts(parts: float) -> int:
    """Two figures are all that a forecast can claim."""
    return round(float(f"{parts:.2g}"))
