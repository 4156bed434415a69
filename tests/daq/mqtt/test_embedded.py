import asyncio

import aiomqtt
import pytest

from daq.mqtt.address import Broker
from daq.mqtt.embedded import embedded_broker
from daq.mqtt.link import new_client, subscribe
from daq.mqtt.topics import Topics, check_station
from standards.errors import InputError
from tests.rig.waiting import PATIENCE


async def next_payload(client):
    async with asyncio.timeout(PATIENCE):
        return (await anext(client.messages)).payload


async def test_a_new_client_gets_no_retained_message_that_it_did_not_ask_for():
    async with embedded_broker("127.0.0.1", 0) as broker, new_client(broker, "first") as first:
        await first.publish("status", b"retained", qos=1, retain=True)
        await subscribe(first, "status")
        assert await next_payload(first) == b"retained"
        async with new_client(broker, "second") as second:
            await subscribe(second, "mine")
            await first.publish("mine", b"asked for", qos=1)
            assert await next_payload(second) == b"asked for"


async def test_a_client_that_falls_silent_has_its_will_sent():
    # CONNECT by hand (MQTT 3.1.1, 3.1): clean session, keep alive 1 s, id "c", will "w" = "x".
    connect = b"\x10\x13\x00\x04MQTT\x04\x06\x00\x01\x00\x01c\x00\x01w\x00\x01x"
    async with embedded_broker("127.0.0.1", 0) as broker, new_client(broker, "watcher") as watcher:
        await subscribe(watcher, "w")
        _, silent = await asyncio.open_connection(broker.host, broker.port)
        silent.write(connect)
        assert await next_payload(watcher) == b"x"
        silent.close()


async def test_publishers_wait_while_the_service_is_crowded():
    crowded = []
    async with (
        embedded_broker("127.0.0.1", 0, lambda: bool(crowded)) as broker,
        new_client(Broker(broker.host, broker.port), "c") as client,
    ):
        await subscribe(client, "t")
        crowded.append(True)
        with pytest.raises(aiomqtt.MqttError, match="no answer"):
            await client.publish("t", b"held", qos=1, timeout=0.2)
        crowded.clear()
        assert await next_payload(client) == b"held"


def test_an_address_prints_without_its_password():
    broker = Broker.parse("mqtts://bench:p%40ss@[::1]")
    assert (broker.username, broker.password) == ("bench", "p@ss")
    assert str(broker) == "mqtts://[::1]:8883"
    assert "p@ss" not in repr(broker)


@pytest.mark.parametrize("url", ["", "http://h", "mqtt://h:x", "mqtt://h:70000", "mqtt://a..b"])
def test_a_malformed_address_is_refused(url):
    with pytest.raises(InputError, match="mqtt://host:port"):
        Broker.parse(url)


@pytest.mark.parametrize("name", ["", "a/", "+", "#", "a\0"])
def test_names_cannot_change_the_shape_of_a_topic(name):
    with pytest.raises(InputError):
        check_station(name)
    with pytest.raises(InputError):
        Topics(name)
