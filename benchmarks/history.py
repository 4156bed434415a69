"""Pages and intake with 5,000,000 readings over 500 features, beside the same with 50,000.

Both services run at once and are asked in turn. The databases take minutes to make, and 10 GB
with their working copies: name a folder in `BENCH_KEEP` to keep them for the next run.
"""

import html
import os
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx

from benchmarks import plant
from benchmarks.figure import Figure
from benchmarks.service import serving
from benchmarks.timing import in_turn, seconds

_DAYS = 100
_TRIES_A_RUN = 3
_ARRAY, _ARRAYS = 500, 4
_FEATURE = f"/feature?part={plant.part_of(0)}"
_FIRST_CHART = re.compile(r'<img [^>]*src="(/api/v1/chart[^"]*)"')


class _Plant:
    """A running service, with the readings of the day after its last."""

    def __init__(self, client: httpx.Client, days: int) -> None:
        self._client = client
        self._new = plant.readings(days, seed=1)
        self._of_first = (
            fields | {"part": plant.part_of(0), "serial": fields["id"]}
            for fields in plant.readings(days, seed=2)
        )

    def gauge_first_feature(self) -> None:
        self._send([next(self._of_first)])

    def gauge_every_feature(self) -> None:
        self._send(list(islice(self._new, plant.FEATURES)))

    def page(self, path: str, change: Callable[["_Plant"], None] | None) -> tuple[float, float]:
        """Milliseconds until the page has come, and until its chart has too."""
        if change:
            change(self)
        page = self._client.get(path).raise_for_status()
        source = _FIRST_CHART.search(page.text)
        assert source, f"{path} shows no chart"
        chart = self._client.get(html.unescape(source[1])).raise_for_status()
        text, picture = (1000 * each.elapsed.total_seconds() for each in (page, chart))
        return text, text + picture

    def microseconds_a_reading(self) -> float:
        arrays = [list(islice(self._new, _ARRAY)) for _ in range(_ARRAYS)]
        return 1e6 * sum(seconds(partial(self._send, each)) for each in arrays) / _ARRAY / _ARRAYS

    def _send(self, readings: list[dict[str, object]]) -> None:
        verdicts = self._client.post("/api/v1/readings", json=readings).raise_for_status().json()
        assert all(verdict["result"] in ("pass", "fail") for verdict in verdicts)


def measure(runs: int) -> Iterator[Figure]:
    with TemporaryDirectory() as scratch:
        kept = Path(os.environ.get("BENCH_KEEP", scratch))
        kept.mkdir(parents=True, exist_ok=True)
        with _running(kept, 1) as small, _running(kept, _DAYS) as large:
            yield from _compare(large, small, runs * _TRIES_A_RUN)


def _compare(large: _Plant, small: _Plant, tries: int) -> Iterator[Figure]:
    def figure(work: str, unit: str, ours: list[float], theirs: list[float]) -> Figure:
        return Figure(work, unit, ours, f"{plant.A_DAY:,} readings", theirs, at_most=1.5)

    for work, path, change in (
        ("overview, unchanged", "/", None),
        ("feature page, unchanged", _FEATURE, None),
        ("feature page after a reading", _FEATURE, _Plant.gauge_first_feature),
        ("overview after a reading of every feature", "/", _Plant.gauge_every_feature),
    ):
        for each in (large, small):
            each.page(path, None)
        ours, theirs = in_turn(tries, *(partial(e.page, path, change) for e in (large, small)))
        for at, what in enumerate(("HTML alone", "with its chart")):
            yield figure(f"{work}, {what}", "ms", [e[at] for e in ours], [e[at] for e in theirs])
    ours, theirs = in_turn(tries, large.microseconds_a_reading, small.microseconds_a_reading)
    yield figure(f"intake over HTTP in arrays of {_ARRAY}, a reading", "µs", ours, theirs)


@contextmanager
def _running(kept: Path, days: int) -> Iterator[_Plant]:
    with TemporaryDirectory() as data:
        shutil.copy(plant.database(kept, days), Path(data, "pitchline.db"))
        os.sync()  # or the first commits would wait for the copy
        with (
            serving(Path(data)) as served,
            httpx.Client(base_url=served.url, timeout=120, trust_env=False) as client,
        ):
            yield _Plant(client, days)
