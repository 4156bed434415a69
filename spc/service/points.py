"""Which readings become the points of a chart, in what order, and where tools were changed."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from enum import StrEnum

from db.series import Point, ToolChange
from standards.terms import Result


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


def first_on_new_tool(points: Sequence[Point], changes: Iterable[ToolChange]) -> list[int]:
    """The points that follow a recorded tool change, or name another tool than the last did.

    A change after the last point is given as the number of points.
    """
    found = set()
    tools: dict[tuple[str | None, str | None], str] = {}
    for at, point in enumerate(points):
        if point.tool:
            source = (point.station, point.machine)
            if tools.get(source, point.tool) != point.tool:
                found.add(at)
            tools[source] = point.tool
    order = [(point.time, point.seq) for point in points]
    for change in changes:
        at = bisect_left(order, (change.time, change.seq))
        if at and any(_concerns(change, point) for point in points[at - 1 : at + 1]):
            found.add(at)
    return sorted(found)


def _concerns(change: ToolChange, point: Point) -> bool:
    if change.machine and point.machine:
        return change.machine == point.machine
    return change.part is not None or change.station == point.station
