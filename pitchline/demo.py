"""The service with a simulated shop around it."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import AsyncExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sqlalchemy import func, select

from daq.job import Assignment
from daq.listener import is_loopback, listen
from daq.mqtt.topics import DEFAULT_PREFIX, Topics
from daq.simulator.bench import Bench, open_bench
from daq.simulator.processes import PROCESSES
from db.plans import current_plans, load_plans
from db.tables import readings
from pitchline.demo_gauge import register_wearing_plug
from pitchline.service import Service, running
from pitchline.settings import Settings
from spc.service.jobs import set_job
from standards.errors import InputError

# On a plant's broker the usual topics would mix simulated readings with real ones, both ways.
_SHARED_BROKER_PREFIX = "pitchline-demo"
_HISTORY_SECONDS = 30


async def run_demo(
    flags: dict[str, Any], seconds: float | None, announce: Callable[[Service, Settings], None]
) -> None:
    """Run until cancelled, or for `seconds` after the history is in and `announce` is called."""
    logging.getLogger("daq.collector").setLevel(logging.WARNING)
    async with AsyncExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="pitchline-demo-")))
        settings = demo_settings(flags, folder)
        done = await asyncio.to_thread(_prepare, settings)
        service = await stack.enter_async_context(running(settings))
        assert service.broker
        topics = Topics(settings.prefix)
        benches = [
            await stack.enter_async_context(open_bench(process, service.broker, topics, folder))
            for process in PROCESSES
        ]
        async with asyncio.TaskGroup() as group:
            tasks = [group.create_task(bench.collector.run()) for bench in benches]
            for bench in benches:
                await bench.take_history(done.get(bench.process.station, 0))
            await _delivered(benches)
            announce(service, settings)
            for bench in benches:
                gauging = bench.keep_gauging(done.get(bench.process.station, 0))
                tasks.append(group.create_task(gauging))
            if seconds is not None:
                await asyncio.sleep(seconds)
                for task in tasks:
                    task.cancel()


def demo_settings(flags: dict[str, Any], folder: Path) -> Settings:
    """Only a flag can point the demo at a database or a broker: the rest is the plant's own."""
    given = {name: value for name, value in flags.items() if value is not None}
    prefix = _SHARED_BROKER_PREFIX if given.get("broker") else DEFAULT_PREFIX
    apart: dict[str, Any] = {
        "data": folder,
        "db": "",
        "broker": "",
        "prefix": prefix,
        "role": "all",
    }
    settings = Settings.load(**apart | given)
    if settings.role == "web":
        raise InputError("--role web takes in no readings, so the demo would have nothing to show")
    taken = [
        name
        for name in ("port", "mqtt_port")
        if name not in given and _is_taken(settings.host, getattr(settings, name))
    ]
    return settings.model_copy(update=dict.fromkeys(taken, 0))


def _is_taken(host: str, port: int) -> bool:
    if not is_loopback(host):
        return False  # The service refuses this host, and nothing may listen there meanwhile.
    try:
        listen(host, port, "--port").close()
    except OSError:
        return True
    return False


def _prepare(settings: Settings) -> dict[str, int]:
    """Load the plan, set the jobs, and count each station's readings from earlier demos."""
    plans = [process.plan for process in PROCESSES]
    store = settings.open_store()
    try:
        with store.writing() as connection:
            by_station = select(readings.c.station, func.count()).group_by(readings.c.station)
            done = {row[0]: row[1] for row in connection.execute(by_station)}
            parts = {stored.plan.part for stored in current_plans(connection)}
            other_parts = parts - {plan.part for plan in plans}
            if other_parts or done.keys() - {process.station for process in PROCESSES}:
                raise InputError(
                    f"{'--db' if settings.db else f'--data {settings.data}'} holds readings or "
                    "a plan that are not the demo's; give the demo an empty one, or leave it out"
                )
            load_plans(connection, plans, author="demo", reason="simulated shop")
        for process in PROCESSES:
            who = {name: process.setup[name] for name in ("operator", "machine")}
            set_job(store, process.station, Assignment.checked({"part": process.plan.part, **who}))
        register_wearing_plug(store)
    finally:
        store.close()
    return done


async def _delivered(benches: list[Bench]) -> None:
    try:
        async with asyncio.timeout(_HISTORY_SECONDS):
            while any(bench.collector.backlog for bench in benches):  # noqa: ASYNC110
                await asyncio.sleep(0.05)
    except TimeoutError:
        raise ConnectionError("the simulated stations' readings got no verdicts") from None
