"""The capability report, of a stored feature or of a file."""

import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

import numpy as np
from sqlalchemy import Connection

from dashboards import summary
from dashboards.figures.histogram import histogram_figure
from dashboards.figures.scale import measured_decimals, written
from dashboards.figures.study import study_figure
from dashboards.figures.style import Layout, Size
from dashboards.reports import readings as words
from dashboards.reports.document import (
    Banner,
    Block,
    Document,
    Facts,
    Heading,
    Letterhead,
    Picture,
    Signatures,
    Table,
    Text,
)
from db import lots
from db.plans import current_plan
from db.series import UNFILTERED, Filter
from spc.capability import SIGNIFICANCE, SMALL_SAMPLE, Capability
from spc.service.lots import MOST_READINGS
from spc.service.points import times_of
from spc.service.study import HISTORY, Study, study_feature
from standards.errors import InputError
from standards.plan import FeaturePlan
from standards.terms import Result, Stage
from standards.wording import counted, shown

_USUAL_GOAL: float = FeaturePlan.model_fields["alarm_cpk"].default
_METHOD = (
    "Cp and Cpk use σ within subgroups, or from moving ranges for single values. Pp and Ppk use "
    "the overall sample standard deviation. The expected shares assume a normal distribution."
)
_ABOUT_TREND = (
    " The tool wears, so σ within is the scatter about its trend, and Cpk is taken where the "
    "trend comes nearest to a limit."
)


def feature_report(
    connection: Connection,
    part: str,
    feature: str,
    letterhead: Letterhead,
    points: int = HISTORY,
    stage: Stage | None = None,
    among: Filter = UNFILTERED,
) -> Document:
    """Of a stored feature's latest `points`."""
    stored = current_plan(connection, part, feature)
    if stored is None:
        raise InputError(f"there is no part {shown(part)} with a feature {shown(feature)}")
    study = study_feature(
        connection, stored, points, stage, among=among, history=max(points, HISTORY)
    )
    _rated(study)
    seqs, times = [point.seq for point in study.rated], times_of(study.rated)
    used = lots.taken(connection, lots.numbered(seqs), len(seqs))
    voids = lots.taken(
        connection, lots.voided(stored.feature_id, min(times), max(times)), MOST_READINGS
    )
    earlier = {str(each.stored.revision) for each in used}
    unrated = len(study.points) - len(study.rated)
    facts = {
        "Plan revision": words.revision(stored),
        "Gauged under": f"revision {words.listed(earlier)}"
        if earlier - {str(stored.revision)}
        else "",
        "Selected by": ", ".join(
            f"{name} {letterhead.when(value) if isinstance(value, datetime) else value}"
            for name, value in among._asdict().items()
            if value
        ),
        "Lots": words.listed(each.lot for each in used),
        **words.equipment([each.reading for each in used]),
        "Marginal readings": f"{sum(each.verdict['marginal'] for each in used):,}",
        "Voided, left out": f"{len(voids):,}",
        "Charted, not rated": f"{unrated:,} (excluded, or before the baseline)" if unrated else "",
    }
    appendix = words.exceptions([*used, *voids], letterhead)
    return study_report(study, letterhead, facts, list(words.unapproved([stored])), list(appendix))


def study_report(
    study: Study,
    letterhead: Letterhead,
    source: Mapping[str, str],
    cautions: Sequence[Block] = (),
    appendix: Sequence[Block] = (),
) -> Document:
    """`source` holds facts about where the values came from."""
    able, subject, zone = _rated(study), study.subject, letterhead.zone
    times = times_of(study.rated)
    facts = {"Characteristic": subject.quantity}
    if plan := subject.plan:
        facts |= words.requirement(plan, subject.stage)
    chart = summary.chart_facts(study)
    if "Given limits" in chart or not plan:
        facts["Limits used"] = f"{chart['Given limits']}, as given for this study"
    facts |= {**source, "Gauged": letterhead.span(times) if times else ""}
    of_chart = ("Chart", "Control limits", "Centre line", "Points with a signal")
    blocks = [
        _conclusion(study, able),
        *cautions,
        Facts(facts),
        Heading("Capability"),
        _indices(able),
        Facts(_statistics(study, able)),
        *(Text(f"▲ {warning}") for warning in dict.fromkeys(summary.warnings(study))),
        Picture(lambda: histogram_figure(study, Size(8, 2.9))),
        Picture(lambda: study_figure(study, zone, Layout.NARROW), "Stability"),
        Facts({name: chart.get(name, "") for name in of_chart}),
        Text(_METHOD + _ABOUT_TREND * able.about_trend, small=True),
        Signatures(("Prepared by", "Approved by")),
        *appendix,
    ]
    return Document("Capability report", summary.title(study), blocks)


def _rated(study: Study) -> Capability:
    if study.capability:
        return study.capability
    name, subject = shown(summary.title(study)), study.subject
    if subject.lower is None and subject.upper is None:
        raise InputError(f"{name} has no tolerance: capability needs --lower, --upper or both")
    raise InputError(f"{name} has too few measured values: capability needs at least two")


def _conclusion(study: Study, able: Capability) -> Banner:
    """Green only where nothing speaks against the figure."""
    if able.cpk is None or able.ppk is None:
        return Banner("Capability is undefined", "warn", "The values do not vary.")
    plan = study.subject.plan
    goal = (plan and plan.alarm_cpk) or _USUAL_GOAL
    cpk = f"Cpk {_index(able.cpk, goal)}{' (about the trend)' * able.about_trend}"
    detail = f"Ppk {_index(able.ppk, goal)}, from {counted(able.count, 'value')}."
    if able.cpk < goal:
        return Banner(f"{cpk} is below the goal of {goal:g}", "bad", detail)
    if doubts := list(_doubts(study, able)):
        detail += f" Take it with care: {'; '.join(doubts)}."
    but = ", but Ppk does not" * (able.ppk < goal)
    return Banner(
        f"{cpk} meets the goal of {goal:g}{but}", "warn" if doubts or but else "good", detail
    )


def _doubts(study: Study, able: Capability) -> Iterator[str]:
    if failed := sum(point.result is Result.FAIL for point in study.points):
        yield f"{counted(failed, 'piece')} failed"
    if study.chart and (signals := len(study.chart.breaches.points())):
        yield f"the chart signals at {counted(signals, 'point')}"
    if able.count < SMALL_SAMPLE:
        yield f"there are fewer than {SMALL_SAMPLE} values"
    if able.normality_p is not None and able.normality_p < SIGNIFICANCE:
        yield "the values fail the normality check"


def _index(value: float, goal: float) -> str:
    """Rounding must not lift an index to its goal."""
    lifted = value < goal <= round(value, 2)
    return written(math.floor(value * 1000) / 1000, 3) if lifted else written(value, 2)


def _indices(able: Capability) -> Table:
    interval = f"{able.confidence:.0%} interval"
    overall, within = "overall σ", "σ about the trend" if able.about_trend else "σ within"
    kinds = (
        ("Cp", "cp", f"Spread, by {within}"),
        ("Cpk", "cpk", f"Spread and position, by {within}"),
        ("Pp", "pp", f"Spread, by {overall}"),
        ("Ppk", "ppk", f"Spread and position, by {overall}"),
        ("Percentile Pp", "percentile_pp", "Spread, with no normal distribution assumed"),
        ("Percentile Ppk", "percentile_ppk", "Spread and position, likewise"),
    )
    rows = [
        (
            name,
            meaning,
            written(value, 2),
            " to ".join(written(end, 2) for end in able.intervals.get(key, ())),
        )
        for name, key, meaning in kinds
        if (value := getattr(able, key)) is not None
    ]
    return Table(("Index", "Measures", "Value", interval), rows, numbers=("Value", interval))


def _statistics(study: Study, able: Capability) -> dict[str, str]:
    """A mean or a σ has one decimal more than the values."""
    values = np.array([]) if study.column is None else study.column
    places = (study.subject.decimals or measured_decimals(values)) + 1
    lengths = {"Mean": able.mean, "σ within": able.sigma_within, "σ overall": able.sigma_overall}
    found = {"Values": f"{able.count:,}"}
    found |= {n: f"{written(v, places)} {study.subject.unit}".strip() for n, v in lengths.items()}
    if study.rated:
        found["Failed"] = f"{sum(point.result is Result.FAIL for point in study.rated):,}"
    if (p := able.normality_p) is not None:
        found["Anderson–Darling"] = "p < 0.001" if p < 0.001 else f"p = {p:.3f}"
    if (ppm := able.ppm_overall) is not None:
        found["Expected outside"] = f"{ppm:,.0f} ppm" if ppm >= 1 else "under 1 ppm"
    return found
