"""Which readings become the points of a chart, in what order, and what happened between them."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from db.series import Happening, Point
from standards.terms import Result

_NEW_LEVEL = ("tool_change", "offset")


class Outcome(StrEnum):
    """How a piece came out, with the side of the tolerance on which it failed."""

    PASS = "pass"
    OVERSIZE = "oversize"
    UNDERSIZE = "undersize"
    OTHER_FAIL = "other_fail"
    INCOMPLETE = "incomplete"

    @property
    def words(self) -> str:
        return self.replace("_", " ").capitalize()


def outcome(point: Point) -> Outcome:
    if point.result is not Result.FAIL:
        return Outcome(point.result)
    sides = [side for side in (Outcome.OVERSIZE, Outcome.UNDERSIZE) if side in point.codes]
    return sides[0] if len(sides) == 1 else Outcome.OTHER_FAIL


def in_order_taken(points: Iterable[Point]) -> list[Point]:
    """By time; in the order stored where times are equal, or where any is unknown."""
    stored = sorted(points, key=lambda point: point.seq)
    if all(point.time for point in stored):
        stored.sort(key=lambda point: point.time or 0)
    return stored


def pieces(points: Iterable[Point], most: int | None = None) -> list[Point]:
    """Each piece once, by its latest reading. With `most`, as things stood before one more came."""
    latest: dict[str | int, Point] = {}
    for point in points:
        piece = point.serial or point.seq
        if latest.pop(piece, None) is None and len(latest) == most:
            break
        latest[piece] = point
    return list(latest.values())


def times_of(points: Sequence[Point]) -> list[datetime]:
    """Every point's time, or none at all."""
    times = [point.time for point in points if point.time]
    return times if len(times) == len(points) else []


class Mark(NamedTuple):
    """An event on a chart, before `point`. One after the last has the number of points."""

    point: int
    kind: str
    time: datetime | None
    text: str | None = None
    operator: str | None = None


def marks(groups: Sequence[Sequence[Point]], events: Sequence[Happening]) -> list[Mark]:
    """Recorded events, and a tool change wherever a point names another tool than the last did."""
    return _marks_at([group[-1] for group in groups], events)


def _marks_at(points: Sequence[Point], events: Sequence[Happening]) -> list[Mark]:
    found = []
    # Readings of an event's own moment follow it, in whatever order the two arrived.
    times = times_of(points) if events else []
    for event in events:
        at = bisect_left(times, event.time)
        if any(_concerns(event, point) for point in points[max(at - 1, 0) : at + 1]):
            found.append(Mark(at, event.kind, event.time, event.text, event.operator))
    recorded = {mark.point for mark in found if mark.kind == "tool_change"}
    tools: dict[tuple[str | None, str | None], str] = {}
    for at, point in enumerate(points):
        if point.tool:
            source = (point.station, point.machine)
            if tools.get(source, point.tool) != point.tool and at not in recorded:
                found.append(Mark(at, "tool_change", point.time, point.tool))
            tools[source] = point.tool
    return sorted(found, key=lambda mark: mark.point)


def level_starts(groups: Sequence[Sequence[Point]], events: Sequence[Happening]) -> list[int]:
    """The points that follow a tool change or an offset."""
    return first_on_new_tool([group[-1] for group in groups], events)


def of_two_levels(groups: Sequence[Sequence[Point]], events: Sequence[Happening]) -> list[int]:
    """The subgroups that a tool change or an offset falls within."""
    members = [piece for group in groups for piece in group]
    if len(members) == len(groups):
        return []
    owner = [at for at, group in enumerate(groups) for _ in group]
    starts = first_on_new_tool(members, events)
    return sorted(
        {owner[at] for at in starts if 0 < at < len(owner) and owner[at - 1] == owner[at]}
    )


def first_on_new_tool(points: Sequence[Point], events: Sequence[Happening]) -> list[int]:
    return sorted({mark.point for mark in _marks_at(points, events) if mark.kind in _NEW_LEVEL})


def _concerns(change: Happening, point: Point) -> bool:
    if change.machine and point.machine:
        return change.machine == point.machine
    return change.part is not None or change.station == point.station
