"""The newest readings of the features being watched, so that a study fetches only what is new.

Stored readings never change. Only a void takes one away, and then the window is fetched again.
"""

import threading
from bisect import bisect_left
from operator import attrgetter
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, exists, select

from db.sequence import last_seq
from db.series import Point, Sort, is_within_search, latest_points, points_after
from db.tables import events

# More new records than this, of any feature, take longer to look through than a fresh fetch.
_MOST_NEW = 10_000
_IN_ORDER = attrgetter("time", "seq")
_ANY_VOID = select(exists().where(events.c.seq > bindparam("after"), events.c.reading.is_not(None)))


class _Window(NamedTuple):
    seen: int  # the newest record before it was fetched
    points: list[Point]


class Windows:
    """Of one database, holding at most so many points in all. A point takes about 500 bytes."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._kept: dict[tuple[Sort, int], _Window] = {}  # the least recently used first
        self._keeping = threading.Lock()

    def latest_points(self, connection: Connection, sort: Sort, count: int) -> list[Point]:
        """The newest `count`, oldest first, just as a fresh query gives them."""
        key, seen = (sort, count), last_seq(connection)
        window = self._kept.get(key)
        points = window and _moved_on(connection, sort, window, seen)
        points = points or latest_points(connection, sort, count)
        with self._keeping:
            self._kept.pop(key, None)
            if len(points) == count <= self._most:
                self._kept[key] = _Window(seen, points.copy())
            while sum(len(each.points) for each in self._kept.values()) > self._most:
                del self._kept[next(iter(self._kept))]
        return points


def _moved_on(connection: Connection, sort: Sort, window: _Window, seen: int) -> list[Point] | None:
    """None if it must be fetched afresh."""
    behind = seen - window.seen
    if not 0 <= behind <= _MOST_NEW or connection.scalar(_ANY_VOID, {"after": window.seen}):
        return None
    points, count = window.points.copy(), len(window.points)
    for point in points_after(connection, sort, window.seen):
        at = bisect_left(points, _IN_ORDER(point), key=_IN_ORDER)
        if points[at : at + 1] != [point]:  # it may have come while the window was fetched
            points.insert(at, point)
    del points[:-count]
    return points if is_within_search(connection, sort, count, points[0]) else None
