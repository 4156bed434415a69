"""From a reading to its verdict, with 200 stations at one a second, while charts are drawn.

Each station also sends every reading to a bare echo, half a second later, so both bear one load.
A browser is an HTTP client that asks for a changed feature's page and chart without a pause.
"""

import asyncio
import gc
import json
import multiprocessing
import random
import time
from collections.abc import Iterator
from contextlib import AsyncExitStack, contextmanager
from itertools import cycle, islice
from multiprocessing.synchronize import Event
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory

import httpx

from benchmarks.figure import Compared, Figure
from benchmarks.readings import simulated
from benchmarks.service import serving
from benchmarks.traffic import TOPICS, client_of, mosquitto
from daq.mqtt.client import Client
from daq.mqtt.link import subscribe
from daq.mqtt.topics import ANY_STATION, Topics
from tests.rig.waiting import PATIENCE

STATIONS, BROWSERS, SECONDS, HISTORY = 200, 5, 10, 100
_ECHO = Topics("echo")
_PARTS = [f"stud-{number}" for number in range(STATIONS)]


def measure(runs: int) -> Iterator[Figure]:
    with (
        TemporaryDirectory() as name,
        mosquitto(folder := Path(name)) as broker,
        serving(folder, "--broker", broker) as served,
        _echoing(broker),
    ):
        with httpx.Client(base_url=served.url, timeout=PATIENCE, trust_env=False) as web:
            for part in _PARTS:
                history = list(islice(simulated(part), HISTORY))
                web.post("/api/v1/readings", json=history).raise_for_status()
        yield _figure("", broker, served.url, runs)
        with serving(folder, "--role", "web") as apart:
            yield _figure(", which a `--role web` process serves", broker, apart.url, runs)


def _figure(how: str, broker: str, url: str, runs: int) -> Figure:
    found = [asyncio.run(_run(broker, url, f"{how}{run}")) for run in range(runs)]
    ours, echo, charts = zip(*found, strict=True)
    work = (
        f"reading to verdict, 99th percentile, {STATIONS} stations and {BROWSERS} browsers{how} "
        f"({median(charts):.1f} charts a second)"
    )
    return Figure(work, "ms", ours, "bare echo", echo, Compared.EXCESS, at_most=25)


async def _run(broker: str, url: str, series: str) -> tuple[float, float, float]:
    """Our 99th percentile and the echo's, in ms, and the charts served a second."""
    delays: dict[Topics, list[float]] = {TOPICS: [], _ECHO: []}
    charts: list[str] = []
    phases = random.Random(series)
    async with AsyncExitStack() as stack, asyncio.timeout(SECONDS + PATIENCE):
        web = httpx.AsyncClient(base_url=url, timeout=PATIENCE, trust_env=False)
        await stack.enter_async_context(web)
        await web.get("/healthz")  # its first request imports, which would hold the stations up
        clients = [await stack.enter_async_context(client_of(broker)) for _ in _PARTS]
        for part, client in zip(_PARTS, clients, strict=True):
            await subscribe(client, *(topics.verdicts(part) for topics in delays))
        gc.disable()  # a pause of the stations' own would count as a delay
        stack.callback(gc.enable)
        began = time.perf_counter()
        async with asyncio.TaskGroup() as group:
            for number in range(BROWSERS):
                group.create_task(_browse(web, _PARTS[number::BROWSERS], began + SECONDS, charts))
            for part, client in zip(_PARTS, clients, strict=True):
                group.create_task(_station(client, part, series, began + phases.random(), delays))
        seconds = time.perf_counter() - began
    ours, echo = (1000 * quantiles(each, n=100)[-1] for each in delays.values())
    return ours, echo, len(charts) / seconds


async def _station(
    client: Client, name: str, series: str, start: float, delays: dict[Topics, list[float]]
) -> None:
    """Sends by the clock, answered or not, so that a stall shows in every reading it holds up."""
    readings, sent = simulated(name, series), {}

    async def send() -> None:
        for half, topics in enumerate(islice(cycle(delays), 2 * SECONDS)):
            await asyncio.sleep(start + half / 2 - time.perf_counter())
            reading = next(readings)
            sent[reading["id"]] = topics, time.perf_counter()
            client.post(topics.readings(name), json.dumps(reading).encode())

    sending = asyncio.create_task(send())
    answered = 0
    while answered < 2 * SECONDS:
        for answer in json.loads((await anext(client.messages)).payload):
            topics, began = sent[answer["id"]]
            delays[topics].append(time.perf_counter() - began)
            answered += 1
            if topics is TOPICS and answer["result"] != "pass":
                raise RuntimeError(f"a good reading got {answer}")
    await sending


async def _browse(web: httpx.AsyncClient, parts: list[str], end: float, charts: list[str]) -> None:
    for part in cycle(parts):
        if time.perf_counter() > end:
            return
        for path in ("/feature", "/api/v1/chart.svg"):
            (await web.get(path, params={"part": part, "feature": "thread"})).raise_for_status()
        charts.append(part)


@contextmanager
def _echoing(broker: str) -> Iterator[None]:
    context = multiprocessing.get_context("spawn")
    ready = context.Event()
    process = context.Process(target=_echo, args=(broker, ready))
    process.start()
    try:
        if not ready.wait(PATIENCE):
            raise RuntimeError("the echo did not start")
        yield
    finally:
        process.terminate()
        process.join()


def _echo(broker: str, ready: Event) -> None:
    async def answer() -> None:
        async with client_of(broker) as client:
            await subscribe(client, _ECHO.readings(ANY_STATION))
            ready.set()
            async for message in client.messages:
                station = _ECHO.station_of(message.topic.value)
                client.post(_ECHO.verdicts(station), b"[%s]" % message.payload)

    gc.disable()  # a floor has no pauses
    asyncio.run(answer())
