"""Stretches of a series that call for an alarm, matched with the alarms already raised."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import cast

import numpy as np

from db.arrivals import AlarmRow, News
from db.series import Point
from spc.arrays import Flags
from spc.service.monitor.changes import AlarmKind, Changes, NewAlarm

# A late reading can complete a pattern that ends this many points after it.
_REACH = 8


@dataclass(frozen=True)
class Episode:
    """Points from `start` up to `stop`, which is None while it lasts."""

    start: int
    stop: int | None
    hits: Sequence[int]  # the points that would each raise its alarm


@dataclass(frozen=True)
class Finding:
    kind: AlarmKind
    points: Sequence[Point]
    episodes: Sequence[Episode] = ()
    text: Callable[[int], str] = str  # for the alarm that a point raises
    delay: int = 0  # a point may become a hit only this many points later


def episodes_of(hits: Flags, holds: Flags, calm: int) -> list[Episode]:
    """A hit starts an episode. It lasts until `calm` points in a row neither hit nor hold."""
    marked = np.flatnonzero(hits | holds)
    episodes = []
    for group in np.split(marked, np.flatnonzero(np.diff(marked) > calm) + 1):
        if own := group[hits[group]].tolist():
            stop = int(group[-1]) + calm
            episodes.append(Episode(int(group[0]), stop if stop < len(hits) else None, own))
    return episodes


def first_new(points: Sequence[Point], after: int) -> int:
    return next((at for at, point in enumerate(points) if point.seq > after), len(points))


def reconcile(finding: Finding, known: Sequence[AlarmRow], news: News, changes: Changes) -> None:
    """Raise an alarm for each episode that has none, and end the one whose episode is over."""
    points, since = finding.points, first_new(finding.points, news.after)
    known = [alarm for alarm in known if alarm.kind == finding.kind]
    unclaimed = next((alarm for alarm in known if alarm.ended is None), None)
    may_raise = _may_raise(finding, news)
    for episode in finding.episodes:
        if episode.stop is not None and episode.stop < since:
            continue
        seqs = {point.seq for point in points[episode.start : episode.stop]}
        own = [alarm for alarm in known if alarm.reading_seq in seqs]
        current: int | NewAlarm | None = None
        if unclaimed and (unclaimed in own or _continues(unclaimed, episode, points, since)):
            own.append(unclaimed)
            current, unclaimed = unclaimed.seq, None
        told = {alarm.quiet for alarm in own}
        for at in episode.hits:
            quiet = changes.is_old(_time(points[at]))
            # An alarm that paged nobody gives way when its episode reaches the present.
            if may_raise[at] and not told & {False, quiet}:
                if current:
                    changes.amend(current, ended=_time(points[at]))
                current = _raise(finding, at, news.feature_id, quiet)
                changes.raised.append(current)
                told.add(quiet)
        if current and episode.stop is not None:
            changes.amend(current, ended=_time(points[min(episode.stop, len(points) - 1)]))
    if unclaimed:
        time = _time(points[since]) if since < len(points) else changes.now
        changes.amend(unclaimed.seq, ended=max(time, unclaimed.time))


def _continues(alarm: AlarmRow, episode: Episode, points: Sequence[Point], since: int) -> bool:
    """Whether this is the alarm's episode, though it does not hold the alarm's reading."""
    if episode.start >= since:
        return False
    at = next((at for at, point in enumerate(points) if point.seq == alarm.reading_seq), None)
    # Points about to leave the window have too little before them to be judged as they were.
    leaving = alarm.time <= _time(points[0]) if at is None else at < len(points) // 8
    if leaving and episode.start < len(points) // 4:
        return True
    return at is None and alarm.time >= _time(points[episode.start])


def _may_raise(finding: Finding, news: News) -> Flags:
    """The points that a station's new readings have a part in."""
    live = {reading.seq for reading in news.arrivals if not reading.imported}
    near = np.zeros(len(finding.points), dtype=bool)
    for at, point in enumerate(finding.points):
        if point.seq in live:
            near[max(at - finding.delay, 0) : at + _REACH + 1] = True
    if live and finding.delay and len(near) and finding.points[-1].seq < max(live):
        near[-1] = True  # the new readings wait in a subgroup, having completed this one
    ours = [point.seq <= news.after or point.seq in live for point in finding.points]
    return np.asarray(np.logical_and(near, ours))


def _raise(finding: Finding, at: int, feature_id: int, quiet: bool) -> NewAlarm:
    point = finding.points[at]
    return NewAlarm(
        kind=finding.kind,
        episode=f"{finding.kind}/{feature_id}",
        text=finding.text(at),
        time=_time(point),
        feature_id=feature_id,
        station=point.station,
        machine=point.machine,
        quiet=quiet,
        reading_seq=point.seq,
    )


def _time(point: Point) -> datetime:
    return cast(datetime, point.time)  # only a file's rows can lack one
