"""`pitchline import` of a million simulated rows into a new database, beside 100,000."""

import csv
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.figure import Figure
from benchmarks.readings import simulated
from benchmarks.timing import in_turn, peak_megabytes

_MANY, _FEW = 1_000_000, 100_000
_MEASURED = (("elapsed", "s", 11), ("processor time", "s", 11), ("peak memory", "MB", 1.5))
_COLUMNS = ("time", "part", "serial", "operator", "thread", "over_wires", "wire")


def measure(runs: int) -> Iterator[Figure]:
    ours, theirs = in_turn(runs, lambda: _import(_MANY), lambda: _import(_FEW))
    for at, (what, unit, most) in enumerate(_MEASURED):
        work = f"import of {_MANY:,} CSV rows, {what}"
        many, few = ([run[at] for run in each] for each in (ours, theirs))
        yield Figure(work, unit, many, f"{_FEW:,} rows", few, at_most=most)


def _import(rows: int) -> tuple[float, float, float]:
    with TemporaryDirectory() as folder:
        file = Path(folder, "wires.csv")
        _write(file, rows)
        command = [sys.executable, "-m", "pitchline", "import", str(file), "--json"]
        command += ["--data", folder, "--db", f"sqlite:///{folder}/pitchline.db"]
        start, used, peak, output = time.perf_counter(), _children_seconds(), 0.0, None
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            while output is None:
                peak = max(peak, peak_megabytes(process.pid))
                with suppress(subprocess.TimeoutExpired):
                    output, _ = process.communicate(timeout=0.2)
        assert json.loads(output)["stored"] == rows
        return time.perf_counter() - start, _children_seconds() - used, peak


def _children_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def _write(file: Path, rows: int) -> None:
    with file.open("w", newline="") as stream:
        table = csv.DictWriter(stream, _COLUMNS, extrasaction="ignore")
        table.writeheader()
        for number, fields in enumerate(islice(simulated("stud-40"), rows)):
            table.writerow(fields | {"serial": f"{number:07}", "operator": "op-17"})
