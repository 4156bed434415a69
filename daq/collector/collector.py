"""One station at work."""

import asyncio
import logging
import uuid
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
from datetime import UTC, datetime
from typing import Literal, NoReturn

import aiomqtt

from daq import message
from daq.collector.courier import Courier, OnVerdict
from daq.collector.listener import Listener
from daq.collector.outbox import Outbox, Parcel
from daq.collector.progress import Progress
from daq.collector.station import Instrument, Station, by_source
from daq.drivers.protocol import Frame
from daq.job import Job, decode_job
from daq.mqtt.client import Client
from daq.mqtt.link import new_client, stay_connected, subscribe
from standards.errors import InputError
from standards.wording import one_line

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
        self._progress = Progress(outbox.memory)
        self._job_fault: str | None = None
        self._unsaved: list[Parcel] = []
        self._saved = 0
        self._news = asyncio.Event()
        self._committed = asyncio.Condition()
        sources = by_source(station.instruments)
        self._listeners = [Listener(shared, self) for shared in sources.values()]

    @property
    def backlog(self) -> int:
        """How many readings and events have no verdict yet."""
        return self._outbox.backlog + len(self._unsaved)

    @property
    def job(self) -> Job | None:
        return self._progress.job

    async def take(
        self,
        fields: Mapping[str, object],
        topic: Literal["readings", "events"] = "readings",
        time: datetime | None = None,
    ) -> None:
        """Stamp a reading or an event with an id and the time, and send it on its way."""
        # Random, because a counter would start again when the outbox is deleted.
        stamps = {"id": uuid.uuid4().hex, "time": (time or datetime.now(UTC)).isoformat()}
        stamped = {**stamps, **fields}
        self._unsaved.append(Parcel(str(stamped["id"]), topic, message.encode(stamped)))
        self._news.set()
        if len(self._unsaved) >= _UNSAVED_LIMIT:
            await self.saved()

    async def gauged(self, instrument: Instrument, frame: Frame) -> None:
        await self.take(self._progress.reading(instrument, frame))

    async def strayed(self, source: str, frame: Frame) -> None:
        why = f"the station file has no channel {frame.channel} on {source}"
        await self.take(self._progress.unassigned(source, frame, why))

    async def cancelled(self, instrument: Instrument) -> bool:
        if void := self._progress.cancel(instrument):
            await self.take(void, "events")
        return void is not None

    async def saved(self) -> None:
        taken = self._saved + len(self._unsaved)
        async with self._committed:
            await self._committed.wait_for(lambda: self._saved >= taken)

    async def run(self) -> None:
        """Work until cancelled. What was taken by then is in the outbox."""
        if self.job:
            self._announce_job()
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
                for entry in self._unsaved:
                    log.error("not saved: %s", entry.body.decode())
                raise

    async def _keep_saving(self) -> NoReturn:
        while True:
            await self._news.wait()
            try:
                await self._save()
            except OSError as error:
                log.error("%s; readings are held in memory until it can be written", error)
                await self._outlast_disk_fault()

    async def _save(self) -> None:
        """One commit for all that has been taken, so a burst does not wait for the disk."""
        self._news.clear()
        entries = self._unsaved.copy()
        await self._outbox.add(entries, self._progress.remembered())
        del self._unsaved[: len(entries)]
        async with self._committed:
            self._saved += len(entries)
            self._committed.notify_all()

    async def _outlast_disk_fault(self) -> None:
        while True:
            await asyncio.sleep(_DISK_PAUSE)
            with suppress(OSError):
                await self._save()
                break
        log.info("the outbox can be written again")

    def _follow(self, payload: bytes) -> None:
        name = self._station.name
        try:
            if self._progress.follow(decode_job(payload)):
                self._news.set()
                self._announce_job()
            self._job_fault = None
        except InputError as error:
            self._job_fault = one_line(f"a job message was ignored: {error}")
            log.warning("%s: %s", name, self._job_fault)

    def _announce_job(self) -> None:
        log.info("%s: %s", self._station.name, one_line(str(self.job or "no job")))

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
            topics = station.topics
            await subscribe(client, topics.job(station.name), topics.verdicts(station.name))
            log.info("%s: connected to %s", station.name, station.broker)
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._report_status(client))
                tasks.create_task(self._receive(client, courier))
                tasks.create_task(courier.send())
        finally:
            # The broker drops the will of a client that leaves in good order.
            with suppress(aiomqtt.MqttError, TimeoutError):
                async with asyncio.timeout(_GOODBYE_SECONDS):
                    goodbye = {"online": False, "stopped": True, "backlog": self.backlog}
                    await self._publish_status(client, goodbye)

    async def _receive(self, client: Client, courier: Courier) -> None:
        async for received in client.messages:
            if received.topic.value.endswith("/job"):
                self._follow(received.payload)
            else:
                await courier.receive(received.payload)

    async def _report_status(self, client: Client) -> NoReturn:
        published = None
        while True:
            instruments = [each for listener in self._listeners for each in listener.status()]
            status = {"online": True, "backlog": self.backlog, "instruments": instruments}
            status |= {"job": self.job and self.job.id, "job_fault": self._job_fault}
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
