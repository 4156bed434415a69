"""Charts and baselines."""

from datetime import datetime

from pydantic import Field

from dashboards.api.shapes.base import Shape
from spc.service.points import Outcome
from standards.terms import Result, Stage

Line = list[float | None]


class Signal(Shape):
    point: int
    """Counted from 0."""
    rule: int


class Chart(Shape):
    """Each line has one entry a point."""

    kind: str | None
    values: Line
    center: Line
    lower: Line
    upper: Line
    signals: list[Signal]
    sigma: float | None = None
    spread: "Chart | None" = None
    """The R, S or moving-range chart."""
    warnings: list[str] = Field(default_factory=list)
    rules: dict[str, str] = Field(default_factory=dict)
    resolution: float | None = None
    low_values: Line | None = None
    """The lower sum of a CUSUM."""


class Point(Shape):
    id: str | None
    station: str | None
    time: datetime | None
    serial: str | None
    pitch_diameter: float | None
    result: Result
    outcome: Outcome


class Mark(Shape):
    point: int
    """The point that follows the event."""
    kind: str
    time: datetime | None
    text: str | None
    operator: str | None


class RecordedChart(Chart):
    provisional: bool
    """The control limits are not frozen yet."""
    last_readings: list[Point]
    """The last reading of each point."""
    events: list[Mark]
    excluded: list[int]


class FailureChart(RecordedChart):
    sizes: list[int]


class Tolerance(Shape):
    lower: float | None
    upper: float | None
    label: str


class Capability(Shape):
    count: int
    mean: float
    sigma_within: float | None
    sigma_overall: float | None
    lower: float | None
    upper: float | None
    target: float | None
    confidence: float
    cp: float | None
    cpk: float | None
    pp: float | None
    ppk: float | None
    cpm: float | None
    intervals: dict[str, Line | None]
    ppm_within: float | None
    ppm_overall: float | None
    normality_p: float | None
    percentile_pp: float | None
    percentile_ppk: float | None
    about_trend: bool
    warnings: list[str]


class Drift(Shape):
    drifting: bool
    start: int | None
    slope: float | None
    slope_per_hour: float | None
    trend: Line
    sigma: float | None
    strays: list[int]
    direction: str | None
    limit: float | None
    parts_left: float | None
    parts_left_interval: Line | None
    hours_left: float | None
    offset: float | None
    warnings: list[str]


class Outcomes(Shape):
    counts: dict[str, int]
    points: list[Point]
    events: list[Mark]


class BaselineInForce(Shape):
    since: datetime | None
    author: str
    reason: str


class FeatureChart(RecordedChart):
    part: str | None
    feature: str | None
    thread: str | None
    unit: str | None
    tolerance: Tolerance
    headline: str
    detail: str
    points: list[Point]
    wears: bool
    stage: Stage | None
    tool_changes: list[int]
    baseline: BaselineInForce | None
    failures: FailureChart | None
    capability: Capability | None
    drift: Drift | None
    outcomes: Outcomes
    """The readings that gave no pitch diameter."""
    approved: bool = False
    """Of a feature: whether an engineer has confirmed its plan."""
    machine: str = ""
    """Only in the short-run view."""


class Baseline(BaselineInForce):
    seq: int
    time: datetime
    plan_revision: int
    first_revision: int


class FrozenLimits(Shape):
    seq: int
    time: datetime
    chart: str
    stage: str
    center: float
    sigma: float
    resolution: float | None
    points: int
    until: datetime


class ExcludedPoint(Shape):
    seq: int
    time: datetime
    station: str
    reading: str
    excluded: bool
    """False where the act undid an exclusion."""
    author: str
    reason: str


class BaselineHistory(Shape):
    baselines: list[Baseline]
    limits: list[FrozenLimits]
    exclusions: list[ExcludedPoint]
