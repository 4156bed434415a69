"""The peak resident memory of the service and of a collector."""

import asyncio
import re
import sys
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path
from subprocess import PIPE, STDOUT
from tempfile import TemporaryDirectory

import httpx
import psutil

from benchmarks.figure import Figure
from benchmarks.readings import simulated
from benchmarks.service import serving
from benchmarks.timing import peak_megabytes
from daq.simulator.mux import SimulatedMux
from pitchline.drills.processes import free_port
from tests.rig.terminal import station_file

_READINGS, _ARRAY, _FEATURES = 1_000_000, 500, 20
_PRESSES = 1000
_HEAVY = re.compile(r"/(pandas|matplotlib)/")


def measure(runs: int) -> Iterator[Figure]:
    yield Figure(
        f"a collector's memory after {_PRESSES:,} readings",
        "MB",
        [_collector() for _ in range(runs)],
        at_most=80,
    )
    idle, loaded, charted = zip(*(_service() for _ in range(runs)), strict=True)
    yield Figure("the service's memory, idle", "MB", idle, at_most=250)
    yield Figure(f"the same after {_READINGS:,} readings", "MB", loaded, at_most=250)
    yield Figure(
        f"the same after a chart of each of {_FEATURES} features, with the drawing process",
        "MB",
        charted,
    )


def _service() -> tuple[float, float, float]:
    parts = [f"stud-{number}" for number in range(_FEATURES)]
    with (
        TemporaryDirectory() as data,
        serving(Path(data)) as served,
        httpx.Client(base_url=served.url, timeout=120, trust_env=False) as client,
    ):
        idle = peak_megabytes(served.pid)
        for source in islice(cycle(map(simulated, parts)), _READINGS // _ARRAY):
            answer = client.post("/api/v1/readings", json=list(islice(source, _ARRAY)))
            assert all(verdict["result"] != "rejected" for verdict in answer.json())
        loaded = peak_megabytes(served.pid)
        for part in parts:
            client.get("/api/v1/chart.svg", params={"part": part}).raise_for_status()
        processes = (served.pid, *(child.pid for child in psutil.Process(served.pid).children()))
        return idle, loaded, sum(map(peak_megabytes, processes))


def _collector() -> float:
    port = free_port()
    with TemporaryDirectory() as data, serving(Path(data), "--mqtt-port", str(port)):
        return asyncio.run(_collect(Path(data), f"mqtt://127.0.0.1:{port}"))


async def _collect(folder: Path, broker: str) -> float:
    async with SimulatedMux.serve() as mux, asyncio.timeout(300):
        command = ("-m", "pitchline", "collect", station_file(folder, broker, mux.port))
        process = await asyncio.create_subprocess_exec(
            sys.executable, "-u", *command, stdout=PIPE, stderr=STDOUT
        )
        try:
            await _line_with(b"listening", process)
            for fields in islice(simulated("stud-40"), _PRESSES):
                await mux.press(fields["over_wires"])
                await _line_with(b"pitch diameter", process)
            _check_is_light(process.pid)
            return peak_megabytes(process.pid)
        finally:
            process.terminate()
            await process.wait()


async def _line_with(words: bytes, process: asyncio.subprocess.Process) -> None:
    assert process.stdout
    async for line in process.stdout:
        if words in line:
            return
    raise RuntimeError("the collector ended")


def _check_is_light(pid: int) -> None:
    if loaded := _HEAVY.search(Path(f"/proc/{pid}/maps").read_text()):
        raise RuntimeError(f"the collector has loaded {loaded[1]}")
