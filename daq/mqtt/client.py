"""aiomqtt's client, with what it has no public call for. Only this module reaches beneath it."""

import asyncio
import logging
from collections.abc import Awaitable
from typing import Self, TypeVar

import aiomqtt

T = TypeVar("T")

# The link reports each outage once, in plain words. Of the library's log only a drop matters.
logging.getLogger("mqtt").addFilter(lambda record: "Discarding" in str(record.msg))


class Client(aiomqtt.Client):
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
