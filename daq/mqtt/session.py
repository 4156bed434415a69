"""The service's session on a broker, which keeps each message until it is acknowledged."""

import asyncio
import secrets
import time
from dataclasses import dataclass
from typing import Any

from aiomqtt import MqttError, ProtocolVersion
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from daq.mqtt.address import Broker
from daq.mqtt.busy import BusyClient
from daq.mqtt.client import Inbox
from daq.mqtt.link import in_words, needs_a_person, new_client, new_client_of

_NEVER_EXPIRES = 0xFFFFFFFF
_IN_FLIGHT = 200
# Only QoS 0 can fill this: the broker holds back the rest until we acknowledge.
_RECEIVED = 50_000
_UNSENT = 20_000


@dataclass(frozen=True)
class Session:
    identifier: str
    protocol: ProtocolVersion = ProtocolVersion.V311
    group: str | None = None
    """Sessions of one group split the messages between them."""

    def share(self, topic: str) -> str:
        return f"$share/{self.group}/{topic}" if self.group else topic

    def client(self, broker: Broker) -> BusyClient:
        persistent: dict[str, Any] = {"clean_session": False}
        if self.protocol is ProtocolVersion.V5:
            properties = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
            properties.SessionExpiryInterval = _NEVER_EXPIRES
            properties.ReceiveMaximum = _IN_FLIGHT
            persistent = {"clean_start": False, "properties": properties}
        client = new_client_of(
            BusyClient,
            broker,
            self.identifier,
            protocol=self.protocol,
            queue_type=Inbox,
            max_queued_incoming_messages=_RECEIVED,
            max_queued_outgoing_messages=_UNSENT,
            **persistent,
        )
        client.bound_inbox()
        return client


async def best_protocol(broker: Broker, patience: float) -> ProtocolVersion:
    """MQTT 5 if the broker speaks it. Keeps trying for `patience` seconds, as after a power cut."""
    deadline = time.monotonic() + patience
    while True:
        if await _trouble_with(broker, ProtocolVersion.V5) is None:
            return ProtocolVersion.V5
        if (cause := await _trouble_with(broker, ProtocolVersion.V311)) is None:
            # Once more: the broker may have come up only between the two tries.
            refused = await _trouble_with(broker, ProtocolVersion.V5)
            return ProtocolVersion.V5 if refused is None else ProtocolVersion.V311
        if needs_a_person(cause):
            raise ConnectionError(f"cannot use the broker {broker}: {cause}")
        if time.monotonic() >= deadline:
            raise ConnectionError(f"cannot reach the broker {broker}: {cause}")
        await asyncio.sleep(0.5)


async def _trouble_with(broker: Broker, protocol: ProtocolVersion) -> str | None:
    name = f"pitchline-probe-{secrets.token_hex(3)}"
    try:
        async with new_client(broker, name, protocol=protocol, timeout=3):
            return None
    except MqttError as error:
        return in_words(error)
