"""aiomqtt's client, with what it has no public call for. Only this and `busy` reach beneath it."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from typing import Self, TypeVar

import aiomqtt
from paho.mqtt.enums import MQTTErrorCode

T = TypeVar("T")

_INBOX_BYTES = 64 * 2**20

# The link reports each outage once, in plain words. Of the library's log only a drop matters.
logging.getLogger("mqtt").addFilter(lambda record: "Discarding" in str(record.msg))


class Inbox(asyncio.Queue[aiomqtt.Message]):
    """Knows its size in bytes, and tells when that changes."""

    size = 0
    on_change: Callable[[], None] | None = None

    def put_nowait(self, item: aiomqtt.Message) -> None:
        super().put_nowait(item)
        self._grow(len(item.payload))

    def get_nowait(self) -> aiomqtt.Message:
        item = super().get_nowait()
        self._grow(-len(item.payload))
        return item

    def _grow(self, count: int) -> None:
        self.size += count
        if self.on_change:
            self.on_change()


class Client(aiomqtt.Client):
    _paused = False

    @property
    def inbox(self) -> Inbox:
        """Of a client that was made with `queue_type=Inbox`."""
        assert isinstance(self._queue, Inbox)
        return self._queue

    def bound_inbox(self) -> None:
        """Leave the socket unread while the inbox is full.

        Mosquitto 2.0 sends more unacknowledged messages than the Receive Maximum allows.
        """
        self.inbox.on_change = self._pace
        read_packet = self._client._packet_read

        def read_unless_paused() -> MQTTErrorCode:
            # At one go, paho reads as many packets as it has messages in flight.
            waiting = self._paused and not self._buffered()
            return MQTTErrorCode.MQTT_ERR_AGAIN if waiting else read_packet()

        self._client._packet_read = read_unless_paused  # type: ignore[method-assign]

    def _buffered(self) -> bool:
        """Whether TLS or a buffer holds bytes, which the selector cannot see."""
        pending = getattr(self._client.socket(), "pending", None)
        return bool(pending and pending())

    def _pace(self) -> None:
        inbox = self.inbox  # aiomqtt discards what comes past `maxsize`
        full = inbox.size > _INBOX_BYTES or 0 < inbox.maxsize < 2 * inbox.qsize()
        if full != self._paused and (sock := self._client.socket()):
            self._paused = full
            if full:
                self._loop.remove_reader(sock.fileno())
            else:
                self._loop.add_reader(sock.fileno(), self._read)

    def _read(self) -> None:
        try:
            self._client.loop_read()
            while self._buffered():
                self._client.loop_read()
        except Exception as error:
            if not self._disconnected.done():
                self._disconnected.set_exception(error)

    def acknowledge_by_hand(self) -> None:
        """Call before connecting: a persistent session delivers its backlog at once."""
        self._client.manual_ack_set(True)

    def acknowledge(self, message: aiomqtt.Message) -> None:
        """Let the broker forget a message."""
        self._client.ack(message.mid, message.qos)

    def post(self, topic: str, payload: bytes) -> None:
        """Publish at QoS 1 without waiting for the broker. A full queue drops the message."""
        self._client.publish(topic, payload, qos=1)

    async def __aenter__(self) -> Self:
        try:
            return await super().__aenter__()
        except BaseException:
            self._client.disconnect()  # aiomqtt leaves the socket of a failed attempt open
            raise

    async def _wait_for(self, fut: Awaitable[T], timeout: float | None) -> T:  # noqa: ASYNC109
        # aiomqtt uses asyncio.wait_for, which on Python 3.11 can swallow a cancellation,
        # and it goes on waiting for an answer after the connection has dropped.
        answer = asyncio.ensure_future(fut)
        try:
            await asyncio.wait(
                (answer, self._disconnected),
                timeout=timeout or self.timeout,
                return_when=asyncio.FIRST_COMPLETED,
            )
            if answer.done():
                return answer.result()
        finally:
            if answer is not fut:
                answer.cancel()
        if self._disconnected.done():
            raise aiomqtt.MqttError("the connection dropped") from self._disconnected.exception()
        raise aiomqtt.MqttError("no answer")
