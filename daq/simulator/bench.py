"""A simulated process, gauged at a station with a real collector."""

import asyncio
from collections.abc import AsyncIterator, Mapping
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import islice
from pathlib import Path
from typing import cast

from daq.collector.collector import Collector, open_collector
from daq.collector.form import Form
from daq.collector.station import Instrument, Station
from daq.drivers.mitutoyo_mux import MuxPort
from daq.mqtt.address import Broker
from daq.mqtt.topics import Topics
from daq.simulator.mux import SimulatedMux
from daq.simulator.processes import Process, Sample

HISTORY = timedelta(hours=24)


@dataclass(frozen=True)
class Bench:
    process: Process
    collector: Collector
    mux: SimulatedMux | None
    """Lengths come through it. No driver gives turns or GO/NOT GO, so those are handed over."""

    async def take_history(self, done: int) -> None:
        """Take the readings of the past shifts, but for those `done` by an earlier demo."""
        count, now = self.process.history, datetime.now(UTC)
        for number, sample in islice(enumerate(self.process.samples()), min(done, count), count):
            time = now - HISTORY * (count - number - 0.5) / count
            await self._change_tool(sample, time - timedelta(minutes=1))
            await self.collector.take({**_shared_fields(self.process), **sample.fields}, time=time)

    async def keep_gauging(self, done: int) -> None:
        """Go on from the history, or from the readings `done`, with one every few seconds."""
        for sample in islice(self.process.samples(), max(done, self.process.history), None):
            await asyncio.sleep(self.process.seconds_apart)
            await self._change_tool(sample)
            if self.mux:
                await self.mux.press(cast(float, sample.fields["over_wires"]))
            else:
                await self.collector.take({**_shared_fields(self.process), **sample.fields})

    async def _change_tool(self, sample: Sample, time: datetime | None = None) -> None:
        if sample.new_tool:
            fields = _shared_fields(self.process)
            where = {key: fields[key] for key in ("part", "feature", "machine", "operator")}
            event = {"kind": "tool_change", **where, "text": "new insert", "simulated": True}
            await self.collector.take(event, "events", time)


@asynccontextmanager
async def open_bench(
    process: Process, broker: Broker, topics: Topics, folder: Path
) -> AsyncIterator[Bench]:
    """A bench with its outbox in `folder`. Its collector is ready to `run`."""
    async with AsyncExitStack() as stack:
        mux = None
        instruments: tuple[Instrument, ...] = ()
        if process.setup["kind"] == "wires":
            mux = await stack.enter_async_context(SimulatedMux.serve())
            form = Form.checked(_shared_fields(process))
            instruments = (Instrument("mitutoyo-mux", MuxPort(port=mux.port), form),)
        outbox = folder / f"{process.station}.outbox"
        station = Station(process.station, broker, topics, outbox, instruments)
        collector = await stack.enter_async_context(open_collector(station, lambda *_: None))
        yield Bench(process, collector, mux)


def _shared_fields(process: Process) -> Mapping[str, object]:
    plan = process.plan
    return {"part": plan.part, "feature": plan.feature, **process.setup, "simulated": True}
