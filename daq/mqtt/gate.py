"""Signing in to the embedded broker, and keeping each client to its rights."""

import asyncio
import logging
import secrets
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, NoReturn

import amqtt.broker
from amqtt.adapters import BufferReader, ReaderAdapter, WriterAdapter
from amqtt.codecs_amqtt import read_or_raise
from amqtt.contexts import Action
from amqtt.errors import MQTTError
from amqtt.mqtt import connack
from amqtt.mqtt.connect import ConnectPacket
from amqtt.mqtt.packet import CONNECT, MQTTFixedHeader
from amqtt.mqtt.protocol.broker_handler import BrokerProtocolHandler
from amqtt.session import Session

from daq.mqtt.rights import Rights

log = logging.getLogger(__name__)

Gate = Callable[[str | None, str | None], Awaitable[Rights | None]]
"""The rights of a user name and password. It raises OSError while it cannot tell."""

SERVICE_USER = "pitchline"
RECHECK_SECONDS = 2.0
_QUIET_SECONDS = 10
_LONGEST_CONNECT = 32 * 1024
_MQTT_311 = b"\x00\x04MQTT\x04"
_ID_AT = 10  # after the protocol, the flags and the keep-alive


async def open_gate(_user: str | None, _password: str | None) -> Rights:
    return Rights.unlimited("anybody")


class GatedBroker(amqtt.broker.Broker):
    """amqtt would hand over or delete a session before it asks who wants it. This asks first."""

    def __init__(self, config: dict[str, Any], gate: Gate) -> None:
        super().__init__(config)
        self.service_password = secrets.token_urlsafe()
        self._gate = gate
        self._rights: dict[str | None, Rights] = {}
        self._quiet_until = 0.0

    async def _initialize_client_session(
        self, reader: ReaderAdapter, writer: WriterAdapter, remote_address: str, remote_port: int
    ) -> tuple[BrokerProtocolHandler, Session]:
        header = await MQTTFixedHeader.from_stream(reader)
        if not header or header.packet_type != CONNECT:
            raise MQTTError("the first packet is no CONNECT")
        if header.remaining_length > _LONGEST_CONNECT:
            raise MQTTError("the CONNECT is too long")
        body = await read_or_raise(reader, header.remaining_length)
        if not body.startswith(_MQTT_311):
            await _refuse(writer, connack.UNACCEPTABLE_PROTOCOL_VERSION)
        connect = await ConnectPacket.from_stream(_as_connect(body))
        rights = await self._sign_in(connect, writer, remote_address)
        handler, session = await super()._initialize_client_session(
            _as_connect(_with_own_id(body, rights.holder)), writer, remote_address, remote_port
        )
        session.username, session.password = rights.holder, None
        self._rights[rights.holder] = rights
        connection = asyncio.current_task()
        assert connection
        watch = asyncio.create_task(self._until_revoked(connect, rights, connection, writer))
        connection.add_done_callback(lambda _: watch.cancel())
        return handler, session

    async def _sign_in(self, connect: ConnectPacket, writer: WriterAdapter, peer: str) -> Rights:
        try:
            rights = await self._rights_of(connect)
        except OSError:
            await _refuse(writer, connack.SERVER_UNAVAILABLE)
        if rights is None:
            # Not by its user name, which may be a password in the wrong field.
            self._complain("The broker refused a client at %s: wrong user name or token", peer)
            await _refuse(writer, connack.NOT_AUTHORIZED)
        if connect.will_flag and not rights.may_publish(connect.will_topic or ""):
            self._complain("The broker refused %s: its will is for another's topic", rights.holder)
            await _refuse(writer, connack.NOT_AUTHORIZED)
        return rights

    async def _rights_of(self, connect: ConnectPacket) -> Rights | None:
        if secrets.compare_digest(
            (connect.password or "").encode(), self.service_password.encode()
        ):
            return Rights.unlimited("the service")
        return await self._gate(connect.username, connect.password)

    async def _until_revoked(
        self,
        connect: ConnectPacket,
        rights: Rights,
        connection: asyncio.Task[Any],
        writer: WriterAdapter,
    ) -> None:
        while not connection.done():
            await asyncio.sleep(RECHECK_SECONDS)
            with suppress(OSError):  # an outage of the database throws nobody out
                if await self._rights_of(connect) != rights:
                    log.warning("The broker dropped %s: its sign-in no longer holds", rights.holder)
                    # Not `close`, which waits for a client that may have stopped reading.
                    writer._writer.transport.abort()  # type: ignore[attr-defined]
                    return

    async def _topic_filtering(self, session: Session, topic: str, action: Action) -> bool:
        if action is Action.RECEIVE:
            return True  # no subscription is wider than its holder's rights
        rights = self._rights[session.username]
        if rights.may_publish(topic) if action is Action.PUBLISH else rights.may_read(topic):
            return True
        self._complain(
            "The broker does not let %s %s to %.200r", rights.holder, action.value, topic
        )
        return False

    def _complain(self, text: str, *values: object) -> None:
        """Now and then only, so that one client cannot fill the log."""
        if time.monotonic() >= self._quiet_until:
            self._quiet_until = time.monotonic() + _QUIET_SECONDS
            log.warning(text, *values)


async def _refuse(writer: WriterAdapter, code: int) -> NoReturn:
    await connack.ConnackPacket.build(0, code).to_stream(writer)
    raise MQTTError("refused")


def _as_connect(body: bytes) -> BufferReader:
    return BufferReader(MQTTFixedHeader(CONNECT, 0, len(body)).to_bytes() + body)


def _with_own_id(body: bytes, holder: str) -> bytes:
    """A CONNECT with its holder before the client id. For an empty id amqtt makes up one."""
    length = int.from_bytes(body[_ID_AT : _ID_AT + 2])
    if not length:
        return body
    scope = f"{holder}/".encode()
    return body[:_ID_AT] + (len(scope) + length).to_bytes(2) + scope + body[_ID_AT + 2 :]
