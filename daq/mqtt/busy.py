"""A client for thousands of messages a second.

paho-mqtt makes three system calls to read a packet and one to write it. Each also lets another
thread take the interpreter, so here packets are read and written many at a time.
"""

import asyncio
import io
import socket
import ssl
from collections.abc import Callable
from functools import lru_cache
from typing import Any, Self, cast

import aiomqtt
from paho.mqtt.client import PUBACK, PUBLISH, MQTTv5
from paho.mqtt.enums import MQTTErrorCode

from daq.mqtt.client import Client

_CHUNK = 64 * 1024
_MOST_UNSENT = 1000
_LONG_TOPIC = 1000


class BusyClient(Client):
    """Each message that it receives must be acknowledged by hand."""

    async def __aenter__(self) -> Self:
        self.acknowledge_by_hand()
        paho: Any = self._client
        self._connect, paho._create_socket = paho._create_socket, self._connect_buffered
        self._write, paho._packet_write = paho._packet_write, self._write_joined
        self._acknowledged, paho._handle_pubackcomp = paho._handle_pubackcomp, self._on_puback
        self._top_up, paho._update_inflight = paho._update_inflight, self._send_held_back
        self._decode, paho._handle_publish = paho._handle_publish, self._on_plain_publish
        return await super().__aenter__()

    async def receive(self) -> aiomqtt.Message:
        """The next of `messages`, once the broker has taken most of what was posted."""
        while self._far_behind():  # noqa: ASYNC110
            await asyncio.sleep(0.005)
        if self._queue.empty() or self._disconnected.done():
            return await anext(self.messages)
        return self._queue.get_nowait()  # aiomqtt would start a task for it

    def _far_behind(self) -> bool:
        listening = not (self._paused or self._disconnected.done())  # else no answer can come
        return listening and len(self._client._out_messages) > _MOST_UNSENT

    def _on_connect(self, client: Any, *told: Any) -> None:
        # paho keeps to 20 messages in flight, whatever an MQTT 5 broker allows.
        if allowed := getattr(told[-1], "ReceiveMaximum", None):
            client._max_inflight_messages = allowed
        super()._on_connect(client, *told)

    def _on_plain_publish(self) -> MQTTErrorCode:
        """QoS 1 without properties. paho builds a table of all properties for each message."""
        paho: Any = self._client
        command, packet = paho._in_packet["command"], paho._in_packet["packet"]
        end = 2 + int.from_bytes(packet[:2])  # of the topic
        no_properties = b"\0" if paho._protocol == MQTTv5 else b""
        plain = (
            command & 0b110 == 0b010
            and end < _LONG_TOPIC
            and packet.startswith(no_properties, end + 2)
        )
        if not plain or self._queue.full() or not (topic := _topic(bytes(packet[2:end]))):
            return cast(MQTTErrorCode, self._decode())
        payload, mid = packet[end + 2 + len(no_properties) :], int.from_bytes(packet[end : end + 2])
        retain = bool(command & 1)
        self._queue.put_nowait(aiomqtt.Message(topic, bytes(payload), 1, retain, mid, None))
        return MQTTErrorCode.MQTT_ERR_SUCCESS

    def _on_puback(self, kind: str) -> MQTTErrorCode:
        """Spares building a reason and properties that aiomqtt does not look at."""
        paho: Any = self._client
        mid = int.from_bytes(paho._in_packet["packet"][:2])
        if kind != "PUBACK" or mid not in paho._out_messages:
            return cast(MQTTErrorCode, self._acknowledged(kind))
        return cast(MQTTErrorCode, paho._do_on_publish(mid, None, None))

    def _send_held_back(self) -> MQTTErrorCode:
        """paho would look through all messages in flight, at each acknowledgement."""
        paho: Any = self._client
        if len(paho._out_messages) <= paho._inflight_messages:
            return MQTTErrorCode.MQTT_ERR_SUCCESS
        return cast(MQTTErrorCode, self._top_up())

    def _connect_buffered(self) -> "_ReadAhead":
        connected = self._connect()
        for option in self._socket_options:  # aiomqtt sets them only on a bare socket
            connected.setsockopt(*option)
        return _ReadAhead(connected, lambda: not self._client._in_packet["command"])

    def _write_joined(self) -> MQTTErrorCode:
        waiting, run = self._client._out_packet, []
        # What was joined before is not added to: TLS must be offered the same bytes again.
        while waiting and _may_join(waiting[0]):
            run.append(waiting.popleft()["packet"])
        if joined := b"".join(run):
            packet: Any = {"command": 0, "packet": joined, "pos": 0, "to_process": len(joined)}
            waiting.appendleft(packet)
        return cast(MQTTErrorCode, self._write())


@lru_cache(maxsize=4096)
def _topic(name: bytes) -> aiomqtt.Topic | None:
    try:
        return aiomqtt.Topic(name.decode())
    except ValueError:
        return None


def _may_join(packet: Any) -> bool:
    """Whether it is unsent, and of a kind that paho does nothing more about once it is written."""
    kind = packet["command"] & 0xF0
    return not packet["pos"] and (kind == PUBACK or (kind == PUBLISH and packet["qos"] == 1))


class _ReadAhead:
    """A socket that can be read a byte at a time without a system call for each."""

    def __init__(self, connected: socket.socket, between_packets: Callable[[], bool]) -> None:
        self._socket, self._between_packets = connected, between_packets
        self._ahead, self._size = io.BytesIO(), 0

    def recv(self, size: int) -> bytes:
        if data := self._ahead.read(size):
            return data
        if not self._between_packets():  # so that a flood, too, leaves the buffer empty at times
            return self._socket.recv(size)
        chunk = self._socket.recv(_CHUNK)
        self._ahead, self._size = io.BytesIO(chunk), len(chunk)
        return self._ahead.read(size)

    def pending(self) -> int:
        """Bytes that the event loop cannot see. aiomqtt reads on while there are any."""
        decrypted = self._socket.pending() if isinstance(self._socket, ssl.SSLSocket) else 0
        return self._size - self._ahead.tell() + decrypted

    def __getattr__(self, name: str) -> Any:
        return getattr(self._socket, name)
