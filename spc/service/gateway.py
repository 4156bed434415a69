"""The service's side of MQTT: readings, events and status in, verdicts and alarms out."""

import asyncio
import logging
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from typing import NoReturn

import aiomqtt

from daq.message import encode
from daq.mqtt.address import Broker
from daq.mqtt.busy import BusyClient
from daq.mqtt.link import in_words, stay_connected, subscribe
from daq.mqtt.session import Session
from daq.mqtt.topics import ANY_STATION, Topics
from spc.service.entries import Channel, Message
from spc.service.intake import Answer
from spc.service.notify.outlet import Item, Undelivered
from spc.service.receipts import Receipts
from spc.service.stations import StatusBoard
from spc.service.writer import Writer

log = logging.getLogger(__name__)

QUIET_SECONDS = 5.0
_CROWD = 1000
_CROWD_BYTES = 16 * 2**20


@dataclass
class Gateway:
    broker: Broker
    session: Session
    topics: Topics
    writer: Writer
    board: StatusBoard

    def __post_init__(self) -> None:
        self.subscribed = asyncio.Event()
        self.trouble: str | None = "not connected yet"
        self._client: BusyClient | None = None
        self._was_down = False
        self.taken = 0
        self._heard = 0

    @property
    def backlog(self) -> int:
        """Messages received that are not yet with the writer."""
        return len(self._client.messages) if self._client else 0

    @property
    def crowded(self) -> bool:
        unread = self._client.inbox.size if self._client else 0
        return self.backlog > _CROWD or unread > _CROWD_BYTES

    async def wind_up(self) -> int:
        """End an absent worker's subscriptions, and store what the broker has kept for it."""
        self.board = StatusBoard(self.writer.intake.store)  # never stored: its statuses are stale
        async with self.session.client(self.broker) as client, asyncio.TaskGroup() as tasks:
            taking = tasks.create_task(self._take_in(client))
            await client.unsubscribe(self._filters())
            heard = -1
            while heard != self._heard:
                heard = self._heard
                await self.writer.idle()
                await asyncio.sleep(QUIET_SECONDS)
            taking.cancel()
        return self.taken

    async def run(self) -> NoReturn:
        await stay_connected(partial(self.session.client, self.broker), self._listen, self._down)

    async def check(self, patience: float) -> str | None:
        """What is wrong with the broker. The keep-alive would take 40 s to notice a hung one."""
        if self.trouble or self._client is None or self.broker.embedded:
            return self.trouble
        try:
            # A question that needs no right, and changes nothing.
            await self._client.unsubscribe(self.topics.alarms(), timeout=patience)
        except aiomqtt.MqttError as error:
            return f"broker {self.broker}: {in_words(error)}"
        return None

    async def publish_alarm(self, alarm: Item) -> None:
        """Returns once the broker has it."""
        if self.trouble or self._client is None:
            raise Undelivered(self.trouble)
        try:
            await self._client.publish(self.topics.alarms(), encode(alarm), qos=1)
        except aiomqtt.MqttError as error:
            raise Undelivered(f"broker {self.broker}: {in_words(error)}") from None

    def _filters(self) -> list[str]:
        readings, events = self.topics.readings(ANY_STATION), self.topics.events(ANY_STATION)
        status = self.topics.status(ANY_STATION)  # not shared: that would bring nothing retained
        return [self.session.share(readings), self.session.share(events), status]

    async def _listen(self, client: BusyClient) -> None:
        self._client = client
        try:
            # Side by side: the broker's answer may come behind more than the inbox holds.
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._subscribe(client))
                tasks.create_task(self._take_in(client))
        finally:
            while not client.inbox.empty():  # never acknowledged, so they will come again
                client.inbox.get_nowait()

    async def _subscribe(self, client: BusyClient) -> None:
        await subscribe(client, *self._filters())
        if self._was_down:
            log.info("The broker %s is back", self.broker)
        self.trouble = None
        self.subscribed.set()

    async def _take_in(self, client: BusyClient) -> None:
        receipts = Receipts(client, self.topics)
        answers: asyncio.Future[list[Answer]] | None = None
        while True:
            delivered = await client.receive()
            self._heard += 1
            topic = delivered.topic.value
            station = self.topics.station_of(topic)
            if topic.endswith("/status"):
                self.board.post(station, delivered.payload)
                if answers is None:
                    receipts.acknowledge(delivered)
                else:  # MQTT wants acknowledgements in the order of arrival
                    answers.add_done_callback(partial(receipts.acknowledge, delivered))
                continue
            channel = Channel.EVENTS if topic.endswith("/events") else Channel.READINGS
            message = Message(
                delivered.payload, datetime.now(UTC), station, channel, delivered.retain
            )
            answers = await self.writer.submit(message)
            self.taken += 1
            answers.add_done_callback(partial(receipts.answer, delivered, station))

    def _down(self, cause: str) -> None:
        log.warning("Lost the broker %s: %s. Trying again", self.broker, cause)
        self.trouble = f"broker {self.broker}: {cause}"
        self._was_down = True
