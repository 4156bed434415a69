"""The study of a file: of one feature's readings, or of any column."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from daq.files import FileOptions, read_column
from daq.files.column import read_labels
from dashboards.figures.scale import limit_decimals
from db.series import Made, Point
from pitchline.offline import Scored, read_plan, score_file
from spc.arrays import as_tolerance
from spc.rules import choose_rules
from spc.service.clock import time_taken
from spc.service.grouping import Grouping
from spc.service.machine import study_made
from spc.service.points import in_order_taken
from spc.service.study import Method, Study, Subject, study_points, study_values
from standards.charting import SubgroupBy
from standards.errors import InputError
from standards.plan import FeaturePlan
from standards.reading import NEEDS_WIRE
from standards.specification import specification
from standards.terms import Result, Stage
from standards.wording import shown

_MOST_NAMED = 10

Tolerance = tuple[float | None, float | None]


@dataclass(frozen=True)
class FileStudy:
    study: Study
    left_out: list[tuple[int, str]]
    """The number of each row that could not be used, and why."""
    in_file_order: bool = False
    """Some rows have a time and some have none."""
    scored: Mapping[Point, Scored] = field(default_factory=dict)
    """Of one feature's study: the reading and verdict behind each point."""


def study_file(
    path: Path,
    options: FileOptions,
    flags: Mapping[str, Any],
    tolerance: Tolerance,
    zone: ZoneInfo,
    *,
    column: str | None = None,
    plan: Path | None = None,
    subgroups: str | None = None,
    sizes: str | None = None,
    stage: Stage | None = None,
) -> FileStudy:
    """Of a column if one is named, or else of the readings."""
    if column is not None:
        if plan or options.supplied.keys() & {"part", "feature", "thread"}:
            raise InputError(
                "--column charts every row as it is: "
                "it takes no --plan, --part, --feature or --thread"
            )
        return study_column(
            path, column, options, Method(**flags), tolerance, subgroups=subgroups, sizes=sizes
        )
    if sizes or flags.get("kind") in ("p", "np", "c", "u", "laney-p"):
        raise InputError("a chart of counts needs --column, to name the column that holds them")
    plans = read_plan(plan) if plan else ()
    return study_readings(
        path, plans, options, flags, tolerance, zone, subgroups=subgroups, stage=stage
    )


def study_column(
    path: Path,
    name: str,
    options: FileOptions,
    method: Method,
    tolerance: Tolerance,
    *,
    subgroups: str | None = None,
    sizes: str | None = None,
) -> FileStudy:
    """`subgroups` and `sizes` are each a number or the name of another column."""
    left_out: list[tuple[int, str]] = []

    def column(heading: str) -> list[object]:
        rows = list(read_column(path, heading, options))
        left_out.extend((row.number, row.problem) for row in rows if row.problem)
        return [row.fields[heading] for row in rows]

    def setting(text: str | None) -> int | list[object] | None:
        return None if text is None else int(text) if text.isdecimal() else column(text)

    values = column(name)
    if all(value is None for value in values):
        raise InputError(nothing_to_chart(path, f"no numbers under {shown(name)}", left_out))
    named = subgroups is not None and not subgroups.isdecimal()
    labels = read_labels(path, subgroups, options) if subgroups and named else setting(subgroups)
    method = replace(method, subgroups=labels, sizes=setting(sizes))
    return FileStudy(study_values(limited(Subject(name), tolerance), values, method), left_out)


def study_readings(
    path: Path,
    plans: Iterable[FeaturePlan],
    options: FileOptions,
    flags: Mapping[str, Any],
    tolerance: Tolerance,
    zone: ZoneInfo,
    *,
    subgroups: str | None = None,
    stage: Stage | None = None,
) -> FileStudy:
    """The feature that `options` names, if the file has several. `flags` overrule its plan."""
    features: dict[FeaturePlan, list[Point]] = {}
    left_out, rows = [], {}
    for scored in score_file(path, plans, options):
        try:
            point = _point(scored, zone)
        except InputError as error:
            if _is_wanted(scored.reading, options):
                left_out.append((scored.row, str(error)))
        else:
            if scored.plan and not (scored.repeat or scored.void):
                features.setdefault(scored.plan, []).append(point)
                rows[point] = scored
    if not features:
        raise InputError(nothing_to_chart(path, "no readings to chart", left_out))
    plan, points = _chosen(path, features, options)
    points = in_order_taken(points)
    stage, points = _of_stage(path, plan, points, stage)
    method = replace(Method.of(plan), **flags)
    method = replace(method, grouping=_grouping(subgroups, method, points))
    choose_rules(method.rules)
    study = study_points(limited(Subject.of(plan, stage), tolerance), points, method)
    return FileStudy(study, left_out, len({point.time is None for point in points}) > 1, rows)


def study_short_run(
    path: Path,
    plans: Iterable[FeaturePlan],
    options: FileOptions,
    method: Method,
    zone: ZoneInfo,
    machine: str | None,
) -> FileStudy:
    """Every thread of one machine, which must be named if the file has several."""
    made, left_out = {}, []
    for scored in score_file(path, plans, options):
        try:
            point = _point(scored, zone)
        except InputError as error:
            left_out.append((scored.row, str(error)))
            continue
        plan, lower, upper = scored.plan, scored.verdict.lower, scored.verdict.upper
        if not plan or scored.repeat or scored.void or machine not in (None, point.machine):
            continue
        if point.pitch_diameter is None or lower is None or upper is None:
            left_out.append((scored.row, "it gives no pitch diameter with two limits"))
        else:
            made[point] = Made(point, plan.part or plan.thread, plan.feature, lower, upper)
    if not made:
        raise InputError(nothing_to_chart(path, "no pitch diameters to chart", left_out))
    machines = sorted({point.machine or "" for point in made})
    if len(machines) > 1:
        listed = ", ".join(map(repr, machines[:_MOST_NAMED]))
        raise InputError(f"{path} has several machines, {listed}: choose with --machine")
    ordered = [made[point] for point in in_order_taken(made)]
    study = study_made(machines[0], ordered, ordered, method, len(ordered))
    return FileStudy(study, left_out, len({point.time is None for point in made}) > 1)


def _of_stage(
    path: Path, plan: FeaturePlan, points: list[Point], asked: Stage | None
) -> tuple[Stage, list[Point]]:
    unstated = specification(plan).stage or Stage.AFTER_COATING
    stages = {Stage(point.stage or unstated) for point in points}
    if not asked and len(stages) > 1:
        raise InputError(f"{path} has readings from before and after coating: choose with --stage")
    if asked and asked not in stages:
        raise InputError(f"{path} has no readings at the stage {asked}")
    stage = asked or stages.pop()
    return stage, [point for point in points if (point.stage or unstated) == stage]


def _point(scored: Scored, zone: ZoneInfo) -> Point:
    reading, verdict = scored.reading, scored.verdict
    if reading is None or verdict.result is Result.REJECTED:
        raise InputError("; ".join(reason.text for reason in verdict.reasons))
    return Point(
        seq=scored.row,
        time=reading.time and time_taken(reading.time, datetime.now(UTC), zone)[0],
        id=reading.id,
        station=reading.station,
        serial=reading.serial,
        machine=reading.machine,
        tool=reading.tool,
        subgroup=reading.subgroup,
        pitch_diameter=verdict.pitch_diameter,
        result=verdict.result,
        codes=tuple(reason.code for reason in verdict.reasons),
        stage=reading.stage,
    )


def _is_wanted(named: object, options: FileOptions) -> bool:
    """Whether a reading or a plan is of the part and feature asked for, as far as is known."""
    return all(
        getattr(named, name, None) in (options.supplied[name], None)
        for name in ("part", "feature")
        if name in options.supplied
    )


def _chosen(
    path: Path, features: dict[FeaturePlan, list[Point]], options: FileOptions
) -> tuple[FeaturePlan, list[Point]]:
    wanted = [plan for plan in features if _is_wanted(plan, options)]
    # One thread can be spelt in several ways.
    if len({(p.part, p.feature, replace(Subject.of(p), plan=None)) for p in wanted}) == 1:
        return wanted[0], [point for plan in wanted for point in features[plan]]
    names = [f"{p.part or 'no part'} / {p.feature} ({p.thread})" for p in wanted or features]
    listed = ", ".join(map(repr, names[:_MOST_NAMED])) + ", …" * (len(names) > _MOST_NAMED)
    if not wanted:
        raise InputError(f"{path} has no readings of that part and feature; it has {listed}")
    if len({(plan.part, plan.feature) for plan in wanted}) == 1:
        raise InputError(f"{path} gives one feature several threads, {listed}: name one in --plan")
    raise InputError(f"{path} has several features, {listed}: choose with --part and --feature")


def _grouping(asked: str | None, method: Method, points: Sequence[Point]) -> Grouping:
    if asked and asked.isdecimal() and int(asked):
        return Grouping(size=int(asked), weekly=False)
    if asked not in (None, "subgroup"):
        raise InputError("--subgroups takes a size, or the word subgroup for the readings' field")
    labelled = any(point.subgroup for point in points)
    if asked and not labelled:
        raise InputError("--subgroups subgroup needs readings that have a subgroup field")
    if asked or (labelled and method.grouping.single and (method.kind or "").startswith("xbar")):
        return Grouping(SubgroupBy.FIELD)
    return Grouping() if method.kind == "i-mr" else replace(method.grouping, weekly=False)


def limited(subject: Subject, tolerance: Tolerance) -> Subject:
    lower, upper = tolerance
    if lower is None and upper is None:
        return subject
    lower, upper = as_tolerance(
        subject.lower if lower is None else lower, subject.upper if upper is None else upper
    )
    decimals = subject.decimals and limit_decimals(subject.decimals, *tolerance)
    return replace(subject, decimals=decimals, lower=lower, upper=upper, tolerance="Given limits")


def nothing_to_chart(path: Path, lack: str, left_out: Sequence[tuple[int, str]]) -> str:
    text = f"{path} has {lack}"
    for row, why in left_out[:1]:
        text += f"; row {row}: {why}"
        if NEEDS_WIRE in why:
            text += "; give --wire"
        elif why.startswith("thread is missing"):
            text += "; give --thread or --plan"
    return text
