import asyncio

import pytest
from aiomqtt import ProtocolVersion
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from daq.mqtt import client as client_module
from daq.mqtt.address import Broker
from daq.mqtt.link import subscribe
from daq.mqtt.session import Session
from tests.rig.waiting import PATIENCE, eventually

PAYLOADS = [b"%d " % number * (100_000 if number % 300 == 7 else 20) for number in range(900)]


@pytest.mark.parametrize("protocol", [ProtocolVersion.V311, ProtocolVersion.V5])
@pytest.mark.parametrize("inbox_bytes", [2**26, 2000])
async def test_a_burst_of_any_sizes_comes_back_whole_and_in_order(
    mosquitto, monkeypatch, protocol, inbox_bytes
):
    monkeypatch.setattr(client_module, "_INBOX_BYTES", inbox_bytes)
    monkeypatch.setattr("daq.mqtt.busy._MOST_UNSENT", 50)
    session = Session("busy", protocol)
    async with asyncio.timeout(PATIENCE), session.client(Broker.parse(mosquitto.url)) as client:
        await subscribe(client, "burst")
        for payload in PAYLOADS:
            client.post("burst", payload)
        await eventually(lambda: not client.inbox.empty())
        for payload in PAYLOADS:
            message = await client.receive()
            client.acknowledge(message)
            assert message.payload == payload


@pytest.mark.parametrize("qos", [0, 1])
@pytest.mark.parametrize("content_type", [None, "application/json"])
@pytest.mark.parametrize("payload", [b"", b"\0{}"])
async def test_a_message_keeps_its_topic_bytes_and_flags(mosquitto, qos, content_type, payload):
    properties = Properties(PacketTypes.PUBLISH)
    if content_type:
        properties.ContentType = content_type
    session = Session("busy", ProtocolVersion.V5)
    async with asyncio.timeout(PATIENCE), session.client(Broker.parse(mosquitto.url)) as client:
        await client.publish("旋盤/kept", b"old", qos=1, retain=True)
        await subscribe(client, "旋盤/+")
        await client.publish("旋盤/new", payload, qos=qos, properties=properties)
        messages = [await client.receive() for _ in range(2)]
    assert [(m.topic.value, m.payload, m.qos, m.retain) for m in messages] == [
        ("旋盤/kept", b"old", 1, True),
        ("旋盤/new", payload, qos, False),
    ]
