"""The edge node: its turn as the one publisher, its connections, and the flow of readings."""

import asyncio
import logging
from collections.abc import Coroutine, Iterable
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any, NoReturn

from aiomqtt import MqttError, ProtocolVersion, Will

from daq.mqtt.address import Broker
from daq.mqtt.client import Client
from daq.mqtt.link import in_words, new_client, stay_connected, subscribe
from daq.sparkplug.devices import Devices, Message, Tallies, bd_seq_metric
from daq.sparkplug.history import History, Tally, ask
from daq.sparkplug.host import Hosts
from daq.sparkplug.names import NodeId
from daq.sparkplug.payload import encode

log = logging.getLogger(__name__)

_WRAP = 256  # of seq and of bdSeq
_BATCH = 250
_POLL_SECONDS = 0.25
_CLAIM_SECONDS = 2
_GOODBYE_SECONDS = 2
_MOST_COMMANDS = 1000


class EdgeNode:
    def __init__(self, node: NodeId, history: History, client_id: str) -> None:
        """Workers share `client_id`, so the broker too admits only one of them."""
        self._node = node
        self._history = history
        self._client_id = client_id
        self._connections = 0
        self._seq = 0
        self._trouble: str | None = None
        # Kept between connections, because counting from the start reads every reading.
        self._counted = Tallies()
        self._counted_to = 0

    async def run(self, broker: Broker) -> NoReturn:
        """Until cancelled. No failure gets out: the service must not stop for an outlet."""
        while True:
            try:
                await self._take_turn(broker)
            except Exception as error:
                self._report(in_words(error))
            await asyncio.sleep(_CLAIM_SECONDS)

    async def _take_turn(self, broker: Broker) -> None:
        try:
            if await ask(self._history.claim):
                self._connections = await ask(self._history.connections)
                link = stay_connected(
                    lambda: self._client(broker),
                    self._session,
                    lambda cause: self._report(f"{broker}: {cause}"),
                )
                await _together(link, self._keep_claim())
        except asyncio.CancelledError:
            with suppress(Exception):  # a claim also runs out by itself
                await ask(self._history.release)
            raise

    async def _keep_claim(self) -> NoReturn:
        while True:
            await asyncio.sleep(_CLAIM_SECONDS)
            if not await ask(self._history.claim):
                raise ConnectionError("another worker has taken over")

    def _client(self, broker: Broker) -> Client:
        return new_client(
            broker,
            self._client_id,
            protocol=ProtocolVersion.V311,
            clean_session=True,
            will=Will(self._node.topic("NDEATH"), _death(self._connections % _WRAP), qos=1),
            max_queued_incoming_messages=_MOST_COMMANDS,
        )

    async def _session(self, client: Client) -> None:
        bd_seq = self._connections % _WRAP
        self._connections += 1
        hosts = Hosts(self._node)
        try:
            await ask(self._history.set_connections, self._connections)
            await subscribe(client, *hosts.topics)
            if self._node.primary_host:
                log.info("Sparkplug waits for the primary host %s", self._node.primary_host)
            await _together(hosts.listen(client), self._publish(client, hosts, bd_seq))
        finally:
            # The broker drops the will of a client that leaves in good order.
            with suppress(MqttError):
                topic = self._node.topic("NDEATH")
                await client.publish(topic, _death(bd_seq), qos=1, timeout=_GOODBYE_SECONDS)

    async def _publish(self, client: Client, hosts: Hosts, bd_seq: int) -> NoReturn:
        await hosts.ready.wait()
        devices = await self._take_stock(bd_seq)
        hosts.want_rebirth = False
        await self._send(client, devices.births(_now()))
        await self._send(client, devices.follow(await ask(self._history.online), _now()))
        log.info("Sparkplug node %s/%s is online", self._node.group, self._node.node)
        self._trouble = None
        while True:
            if hosts.want_rebirth:
                hosts.want_rebirth = False
                await self._send(client, devices.births(_now()))
            # Asked first, so that a station's last readings go out before its death.
            online = await ask(self._history.online)
            if await self._send_batch(client, devices):
                await self._send(client, devices.refresh())
                await self._send(client, devices.follow(online, _now()))
            await asyncio.sleep(_POLL_SECONDS)

    async def _take_stock(self, bd_seq: int) -> Devices:
        mark = await ask(self._history.watermark)
        if mark < self._counted_to:  # the last batch was not confirmed
            self._counted, self._counted_to = Tallies(), 0
        for tally in await ask(self._history.tallies, self._counted_to, mark):
            self._counted.add(tally)
        self._counted_to = mark
        newest = await ask(self._history.last_seq)
        backlog = await ask(self._history.tallies, mark, newest)
        return Devices(bd_seq, Tallies([*self._counted, *backlog]), newest)

    async def _send_batch(self, client: Client, devices: Devices) -> bool:
        """True if no more readings wait."""
        newest = await ask(self._history.last_seq)
        if newest == self._counted_to:
            return True
        readings = await ask(self._history.readings, self._counted_to, newest, _BATCH)
        for reading in readings:
            count = self._counted.add(Tally(reading, 1)).count
            self._counted_to = reading.seq
            await self._send(client, devices.data(reading, count, _now()))
        if caught_up := len(readings) < _BATCH:
            self._counted_to = newest
        # QoS 0 has no receipt. But a broker reads in order, so its answer to a later request
        # shows that the data has arrived. This request changes nothing.
        await client.unsubscribe(self._node.topic("NDATA"))
        await ask(self._history.set_watermark, self._counted_to)
        return caught_up

    async def _send(self, client: Client, messages: Iterable[Message]) -> None:
        for message in messages:
            self._seq = 0 if message.kind == "NBIRTH" else (self._seq + 1) % _WRAP
            topic = self._node.topic(message.kind, message.station)
            await client.publish(topic, encode(_now(), message.metrics, self._seq))

    def _report(self, cause: str) -> None:
        if cause != self._trouble:
            log.warning("The Sparkplug outlet cannot send: %s. Trying again", cause)
        self._trouble = cause


async def _together(*works: Coroutine[Any, Any, NoReturn]) -> None:
    """Until one fails; the others are cancelled, and awaited."""
    # Not a task group: on Python 3.11 a failed one can leave its task marked as cancelled.
    tasks = [asyncio.create_task(work) for work in works]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
    done.pop().result()


def _death(bd_seq: int) -> bytes:
    now = _now()
    return encode(now, [bd_seq_metric(bd_seq, now)], None)


def _now() -> datetime:
    return datetime.now(UTC)
