"""A fresh chart over HTTP: the study and the picture, each time after a new reading."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx

from benchmarks.figure import Figure
from benchmarks.readings import simulated
from benchmarks.service import serving
from dashboards.choice import POINTS
from spc.service.study import HISTORY

_TRIES_A_RUN = 3


def measure(runs: int) -> Iterator[Figure]:
    source = simulated("stud-40")
    with (
        TemporaryDirectory() as data,
        serving(Path(data)) as served,
        httpx.Client(base_url=served.url, timeout=120, trust_env=False) as client,
    ):

        def draw_after(readings: int, suffix: str) -> float:
            client.post("/api/v1/readings", json=list(islice(source, readings))).raise_for_status()
            chart = client.get(f"/api/v1/chart.{suffix}?part=stud-40").raise_for_status()
            return 1000 * chart.elapsed.total_seconds()

        draw_after(HISTORY, "png")  # the first drawing loads the fonts
        for suffix in ("svg", "png"):
            times = [draw_after(1, suffix) for _ in range(runs * _TRIES_A_RUN)]
            work = f"a fresh chart of {POINTS} points, as {suffix.upper()}"
            yield Figure(work, "ms", times, at_most=300)
