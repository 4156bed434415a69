"""How long whole processes take to start."""

import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.figure import Figure
from benchmarks.service import serving
from benchmarks.timing import in_turn, seconds

_TRIES_A_RUN = 7
_FLOOR = "import typer, rich.table"


def measure(runs: int) -> Iterator[Figure]:
    command = str(Path(sys.executable).with_name("pitchline"))
    ours, floor = in_turn(
        runs * _TRIES_A_RUN,
        lambda: _milliseconds(command, "limits", "M10-6g"),
        lambda: _milliseconds(sys.executable, "-c", _FLOOR),
    )
    yield Figure("`pitchline limits M10-6g`", "ms", ours, f"`{_FLOOR}`", floor, at_most=2)
    with TemporaryDirectory() as data:
        _, *again = (_until_ready(Path(data)) for _ in range(runs + 1))
    yield Figure("`pitchline serve` on an existing database, until ready", "s", again)


def _milliseconds(*command: str) -> float:
    return 1000 * seconds(lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL))


def _until_ready(data: Path) -> float:
    start = time.perf_counter()
    with serving(data):
        return time.perf_counter() - start
