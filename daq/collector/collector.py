"""One station at work."""

import asyncio
import logging
import uuid
from collections import defaultdict
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
from datetime import UTC, datetime
from typing import Literal, NoReturn

import aiomqtt

from daq import message
from daq.collector.courier import Courier, OnVerdict
from daq.collector.listener import Listener
from daq.collector.outbox import Entry, Outbox
from daq.collector.station import Instrument, Station
from daq.mqtt.client import Client
from daq.mqtt.link import new_client, stay_connected, subscribe

log = logging.getLogger(__name__)

_UNSAVED_LIMIT = 10_000
_DISK_PAUSE = 1.0
_STATUS_SECONDS = 0.5
_GOODBYE_SECONDS = 1.0


class Collector:
    def __init__(self, station: Station, outbox: Outbox, on_verdict: OnVerdict) -> None:
        self._station = station
        self._outbox = outbox
        self._on_verdict = on_verdict
        self._taken: asyncio.Queue[Entry] = asyncio.Queue(_UNSAVED_LIMIT)
        self._saving: list[Entry] = []
        sources: dict[str, list[Instrument]] = defaultdict(list)
        for instrument in station.instruments:
            sources[instrument.hookup.source].append(instrument)
        self._listeners = [Listener(shared, self.take) for shared in sources.values()]

    @property
    def backlog(self) -> int:
        """How many readings and events have no verdict yet."""
        return self._outbox.backlog + len(self._saving) + self._taken.qsize()

    async def take(
        self,
        fields: Mapping[str, object],
        topic: Literal["readings", "events"] = "readings",
        time: datetime | None = None,
    ) -> None:
        """Stamp a reading or an event with an id and the time, and send it on its way."""
        # Random, because a counter would start again when the outbox is deleted.
        id = uuid.uuid4().hex
        stamps = {"id": id, "time": (time or datetime.now(UTC)).isoformat()}
        await self._taken.put(Entry(id, topic, message.encode({**stamps, **fields})))

    async def run(self) -> None:
        """Work until cancelled. What was taken by then is in the outbox."""
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._keep_saving())
                tasks.create_task(stay_connected(self._new_client, self._deliver, self._link_down))
                for listener in self._listeners:
                    tasks.create_task(listener.run())
        finally:
            try:
                await self._save()
            except OSError:
                for entry in self._saving:
                    log.error("not saved: %s", entry.body.decode())
                raise

    async def _keep_saving(self) -> NoReturn:
        while True:
            self._saving.append(await self._taken.get())
            try:
                await self._save()
            except OSError as error:
                log.error("%s; readings are held in memory until it can be written", error)
                await self._outlast_disk_fault()

    async def _save(self) -> None:
        """One commit for all that has been taken, so a burst does not wait for the disk."""
        while not self._taken.empty():
            self._saving.append(self._taken.get_nowait())
        await self._outbox.add(self._saving)
        self._saving = []

    async def _outlast_disk_fault(self) -> None:
        while self._saving:
            await asyncio.sleep(_DISK_PAUSE)
            with suppress(OSError):
                await self._outbox.add(self._saving)
                self._saving = []
        log.info("the outbox can be written again")

    def _new_client(self) -> Client:
        station = self._station
        farewell = message.encode({"online": False})
        will = aiomqtt.Will(station.topics.status(station.name), farewell, qos=1, retain=True)
        return new_client(station.broker, f"pitchline-{self._outbox.token}", will=will)

    def _link_down(self, cause: str) -> None:
        log.warning(
            "%s: no link to the broker at %s (%s); readings wait in the outbox",
            *(self._station.name, self._station.broker, cause),
        )

    async def _deliver(self, client: Client) -> None:
        station = self._station
        courier = Courier(station, self._outbox, client, self._on_verdict)
        try:
            await subscribe(client, station.topics.verdicts(station.name))
            log.info("%s: connected to %s", station.name, station.broker)
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._report_status(client))
                tasks.create_task(courier.receive())
                tasks.create_task(courier.send())
        finally:
            # The broker drops the will of a client that leaves in good order.
            with suppress(aiomqtt.MqttError, TimeoutError):
                async with asyncio.timeout(_GOODBYE_SECONDS):
                    goodbye = {"online": False, "stopped": True, "backlog": self.backlog}
                    await self._publish_status(client, goodbye)

    async def _report_status(self, client: Client) -> NoReturn:
        published = None
        while True:
            instruments = [each for listener in self._listeners for each in listener.status()]
            status = {"online": True, "backlog": self.backlog, "instruments": instruments}
            if status != published:
                await self._publish_status(client, status)
                published = status
            await asyncio.sleep(_STATUS_SECONDS)

    async def _publish_status(self, client: Client, status: Mapping[str, object]) -> None:
        topic = self._station.topics.status(self._station.name)
        await client.publish(topic, message.encode(status), qos=1, retain=True)


@asynccontextmanager
async def open_collector(station: Station, on_verdict: OnVerdict) -> AsyncIterator[Collector]:
    """A collector that holds its outbox and is ready to `run`."""
    async with Outbox.open(station.outbox, station.name) as outbox:
        yield Collector(station, outbox, on_verdict)
