"""The service's side of MQTT: readings and events in, verdicts out."""

import asyncio
import logging
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from typing import NoReturn

import aiomqtt

from daq.message import encode
from daq.mqtt.address import Broker
from daq.mqtt.client import Client
from daq.mqtt.link import stay_connected, subscribe
from daq.mqtt.session import Session
from daq.mqtt.topics import ANY_STATION, Topics
from spc.service.entries import Channel, Message
from spc.service.intake import Answer
from spc.service.writer import Writer

log = logging.getLogger(__name__)


@dataclass
class Gateway:
    broker: Broker
    session: Session
    topics: Topics
    writer: Writer

    def __post_init__(self) -> None:
        self.subscribed = asyncio.Event()
        self.trouble: str | None = "not connected yet"
        self._client: Client | None = None
        self._was_down = False
        self.taken = 0

    @property
    def backlog(self) -> int:
        """Messages received that are not yet with the writer."""
        return len(self._client.messages) if self._client else 0

    async def run(self) -> NoReturn:
        await stay_connected(partial(self.session.client, self.broker), self._listen, self._down)

    async def _listen(self, client: Client) -> None:
        self._client = client
        readings, events = self.topics.readings(ANY_STATION), self.topics.events(ANY_STATION)
        await subscribe(client, self.session.share(readings), self.session.share(events))
        if self._was_down:
            log.info("The broker %s is back", self.broker)
        self.trouble = None
        self.subscribed.set()
        async for delivered in client.messages:
            topic = delivered.topic.value
            station = self.topics.station_of(topic)
            channel = Channel.EVENTS if topic.endswith("/events") else Channel.READINGS
            message = Message(
                delivered.payload, datetime.now(UTC), station, channel, delivered.retain
            )
            answers = await self.writer.submit(message)
            self.taken += 1
            answers.add_done_callback(partial(self._answer, client, delivered, station))

    def _answer(
        self,
        client: Client,
        delivered: aiomqtt.Message,
        station: str,
        answers: asyncio.Future[list[Answer]],
    ) -> None:
        """Runs after the commit. If the link has dropped since, the message will come again."""
        client.post(self.topics.verdicts(station), encode(answers.result()))
        client.acknowledge(delivered)

    def _down(self, cause: str) -> None:
        log.warning("Lost the broker %s: %s. Trying again", self.broker, cause)
        self.trouble = f"broker {self.broker}: {cause}"
        self._was_down = True
