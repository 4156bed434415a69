"""The embedded broker: amqtt, mended where it would lose, leak or pile up messages."""

import asyncio
import logging
import socket
import ssl
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager, suppress
from contextvars import ContextVar
from functools import partial
from typing import Any

import amqtt.broker
from amqtt.adapters import ReaderAdapter, WriterAdapter
from amqtt.mqtt.protocol.broker_handler import BrokerProtocolHandler
from amqtt.session import ApplicationMessage, Session

from daq.listener import listen
from daq.mqtt.address import Broker
from daq.mqtt.flow import Laggards, PacedReader, WatchedWriter
from daq.mqtt.gate import SERVICE_USER, Gate, GatedBroker, open_gate

_CONFIG = {
    "listeners": {"default": {"type": "external"}},
    "plugins": {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}},
}
_MOST_QUEUED = 100
_subscribing = ContextVar("subscribing", default=False)


@asynccontextmanager
async def embedded_broker(
    host: str,
    port: int,
    crowded: Callable[[], bool] = lambda: False,
    gate: Gate = open_gate,
    tls: ssl.SSLContext | None = None,
) -> AsyncIterator[Broker]:
    """Serve MQTT 3.1.1 for the length of the block; port 0 picks a free one.

    While `crowded()` is true the broker reads only from the service, so publishers wait.
    The address that it gives holds a sign-in with all rights, for this process alone.
    """
    for name in ("amqtt", "transitions"):
        logging.getLogger(name).setLevel(logging.CRITICAL)  # each dropped client is a traceback
    with listen(host, port, "--mqtt-port") as listener:
        broker = _Broker(crowded, gate)
        await broker.start()
        server = await asyncio.start_server(broker.accept, sock=listener, ssl=tls)
        try:
            port = listener.getsockname()[1]
            yield Broker(
                host, port, bool(tls), SERVICE_USER, broker.service_password, embedded=True
            )
        finally:
            server.close()
            await broker.close()


class _Broker(GatedBroker):
    def __init__(self, crowded: Callable[[], bool], gate: Gate) -> None:
        super().__init__(dict(_CONFIG), gate)
        self._crowded = crowded
        self._laggards = Laggards()
        self._connections: dict[asyncio.Task[None], asyncio.StreamWriter] = {}

    def accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        writer.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        task = asyncio.create_task(self._serve(reader, writer))
        self._connections[task] = writer
        task.add_done_callback(self._connections.pop)

    async def close(self) -> None:
        self._crowded = lambda: False
        # amqtt would wait for ever to flush a client that has stopped reading.
        for writer in self._connections.values():
            writer.transport.abort()
        if self._connections:
            await asyncio.wait(self._connections, timeout=1)
        await self.shutdown()

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        try:
            # Whatever one client sends, it may end only its own connection.
            with suppress(Exception):
                watched = WatchedWriter(writer, self._laggards)
                await self.external_connected(PacedReader(reader), watched, "default")
        finally:
            writer.close()

    def _must_wait(self) -> bool:
        queued = self._broadcast_queue.qsize()
        return queued > _MOST_QUEUED or self._crowded() or self._laggards.worth_waiting_for()

    async def _handle_disconnect(
        self,
        client_session: Session,
        handler: BrokerProtocolHandler,
        disconnect_waiter: asyncio.Future[Any],
    ) -> None:
        # A client that came back before its old connection timed out is not gone.
        newest = self._get_handler(client_session)
        if newest not in (None, handler):
            await self._stop_handler(handler)
        else:
            await super()._handle_disconnect(client_session, handler, disconnect_waiter)

    async def _handle_client_session(
        self,
        reader: ReaderAdapter,
        writer: WriterAdapter,
        client_session: Session,
        handler: BrokerProtocolHandler,
        server: amqtt.broker.Server,
        listener_name: str,
    ) -> None:
        # amqtt never drops a silent client, so a pulled cable would not send its last will.
        assert isinstance(reader, PacedReader)
        reader.patience, client_session.keep_alive = 1.5 * client_session.keep_alive or None, 0
        # The service is always heard: unanswered pings would cost it all that it has received.
        if client_session.username != SERVICE_USER:
            reader.must_wait = self._must_wait
        # amqtt acknowledges a message, queues it, and forgets the queue when the sender leaves.
        client_session.delivered_message_queue = _NoQueue(
            partial(self._handle_message_delivery, client_session, handler)
        )
        await super()._handle_client_session(
            reader, writer, client_session, handler, server, listener_name
        )

    async def _handle_subscription(
        self,
        client_session: Session,
        handler: BrokerProtocolHandler,
        subscribe_waiter: asyncio.Future[Any],
    ) -> None:
        token = _subscribing.set(True)
        try:
            await super()._handle_subscription(client_session, handler, subscribe_waiter)
        finally:
            _subscribing.reset(token)

    async def _publish_retained_messages_for_subscription(
        self, subscription: tuple[str, int], session: Session
    ) -> None:
        # amqtt also calls this for each new client, with everybody else's subscriptions.
        if _subscribing.get():
            await super()._publish_retained_messages_for_subscription(subscription, session)


class _NoQueue(asyncio.Queue[ApplicationMessage]):
    """Passes each message on at once."""

    def __init__(self, deliver: Callable[[asyncio.Future[Any]], Coroutine[Any, Any, bool]]) -> None:
        super().__init__()
        self._deliver = deliver
        self._under_way: set[asyncio.Task[bool]] = set()

    def put_nowait(self, item: ApplicationMessage) -> None:
        arrived = asyncio.get_running_loop().create_future()
        arrived.set_result(item)
        task = asyncio.create_task(self._deliver(arrived))
        self._under_way.add(task)
        task.add_done_callback(self._under_way.discard)
