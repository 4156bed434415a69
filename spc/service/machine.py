"""The short-run view: every thread of one machine on one chart, in percent of tolerance."""

from collections.abc import Sequence
from itertools import pairwise

from sqlalchemy import Connection

from db import series
from db.series import Made
from spc.service import judging
from spc.service.grouping import Group
from spc.service.judging import Method, Series
from spc.service.points import Mark
from spc.service.study import HISTORY, Study, Subject
from spc.short_run import percent_of_tolerance

_FIRST_READINGS = 500


def study_machine(connection: Connection, machine: str, shown: int) -> Study | None:
    """None if no reading with a diameter and two limits names the machine."""
    if not (recent := series.made_on(connection, machine, HISTORY, newest=True)):
        return None
    first = series.made_on(connection, machine, _FIRST_READINGS, newest=False)
    return study_made(machine, first, recent, Method(), shown)


def study_made(
    machine: str, first: Sequence[Made], recent: Sequence[Made], method: Method, shown: int
) -> Study:
    """The last `shown` pieces of `recent`, judged by the first pieces of `first`."""
    baseline, recent = _in_percent(_pieces(first)[: method.baseline]), _pieces(recent)
    limits = judging.diameter_limits(baseline, (), (), method)
    chart = judging.diameter_chart(Series.of(_in_percent(recent)), method, limits)
    cut = max(len(recent) - shown, 0)
    points, names = [made.point for made in recent[cut:]], [_name(made) for made in recent[cut:]]
    changeovers = [
        Mark(at, "changeover", points[at].time, name)
        for at, (before, name) in enumerate(pairwise(["", *names]))
        if name != before
    ]
    title = f"Short run on {machine}" if machine else "Short run"
    return Study(
        Subject(title, unit="% of tolerance", decimals=1, lower=0, upper=100),
        judging.from_point(chart, cut),
        provisional=len(baseline) < method.baseline,
        points=points,
        last_readings=points,
        marks=changeovers,
    )


def _name(made: Made) -> str:
    return made.part if made.feature == "thread" else f"{made.part} · {made.feature}"


def _pieces(readings: Sequence[Made]) -> list[Made]:
    """Each once, by its latest reading. Two parts may use the same serial."""
    latest = {
        (made.part, made.feature, made.point.stage, made.point.serial or made.point.seq): at
        for at, made in enumerate(readings)
    }
    return [readings[at] for at in sorted(latest.values())]


def _in_percent(readings: Sequence[Made]) -> list[Group]:
    columns = zip(*((m.point.pitch_diameter, m.lower, m.upper) for m in readings), strict=True)
    shares = zip(readings, percent_of_tolerance(*columns).tolist(), strict=True)
    return [(made.point._replace(pitch_diameter=share),) for made, share in shares]
