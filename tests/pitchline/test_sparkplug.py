"""The outlet as a host sees it, through the codec of pysparkplug."""

import asyncio
import json
import sys
from contextlib import asynccontextmanager
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import aiomqtt
import pytest

from pitchline import sparkplug
from pitchline.settings import Settings
from standards.errors import InputError
from tests.rig.service import station
from tests.rig.shop import BAD, GOOD, Shop
from tests.rig.waiting import PATIENCE, eventually, free_port

NODE = {"sparkplug_group": "plant", "sparkplug_node": "qa"}
FOLDER = "Parts/stud/end/"


@pytest.fixture
def codec():
    reason = "the independent codec is missing: pip install --no-deps pysparkplug"
    return pytest.importorskip("pysparkplug", reason=reason)


class Host:
    """Holds every message to the rules on order, QoS and declared metrics."""

    def __init__(self, client, codec):
        self.client, self.codec = client, codec
        self._seq, self._declared = None, {}

    async def expect(self, kind):
        async with asyncio.timeout(PATIENCE):
            while "/NCMD/" in (message := await anext(self.client.messages)).topic.value:
                pass
        topic = self.codec.Topic.from_str(message.topic.value)
        assert (topic.message_type, topic.edge_node_id) == (kind, "qa")
        assert (message.qos, message.retain) == (kind == "NDEATH", False)
        raw = self.codec._protobuf.Payload.FromString(message.payload)
        payload = topic.message_type.payload.decode(message.payload)
        if kind == "NDEATH":
            assert not raw.HasField("seq") and len(raw.metrics) == 1
            self._seq, metrics = None, [payload.bd_seq_metric]
        else:
            assert payload.seq == (0 if kind == "NBIRTH" else (self._seq + 1) % 256)
            self._seq, metrics = payload.seq, getattr(payload, "metrics", ())
        types = {(metric.name, metric.datatype) for metric in metrics}
        if kind in ("NBIRTH", "NDEATH"):
            self._declared.clear()
        elif kind == "DBIRTH":
            self._declared[topic.device_id] = types
        else:
            assert types <= self._declared[topic.device_id]
        return SimpleNamespace(
            device=topic.device_id,
            values={metric.name.removeprefix(FOLDER): metric.value for metric in metrics},
            historical={metric.is_historical for metric in metrics},
            times={metric.timestamp for metric in metrics},
            units={m.properties.values[0].string_value for m in raw.metrics if m.properties.keys},
        )

    async def bd_seq(self, kind):
        return (await self.expect(kind)).values["bdSeq"]

    async def data(self):
        found = await self.expect("DDATA")
        (historical,) = found.historical
        return found.values["Reading Id"], found.values["Part Count"], historical

    async def command(self, rebirth):
        metric = self.codec.Metric(
            1, "Node Control/Rebirth", self.codec.DataType.BOOLEAN, value=rebirth
        )
        payload = self.codec.NCmd(1, (metric,)).encode(include_dtypes=True)
        await self.client.publish("spBv1.0/plant/NCMD/qa", payload)

    async def state(self, online, timestamp):
        payload = json.dumps({"online": online, "timestamp": timestamp})
        await self.client.publish("spBv1.0/STATE/scada", payload, qos=1, retain=True)


@pytest.fixture
def hosting(codec):
    @asynccontextmanager
    async def connect(broker, qos=1):
        async with aiomqtt.Client("127.0.0.1", broker.port, timeout=PATIENCE) as client:
            await client.subscribe("spBv1.0/plant/#", qos=qos)
            yield Host(client, codec)

    return connect


@pytest.fixture
async def host(hosting, mosquitto):
    async with hosting(mosquitto) as connected:
        yield connected


def reading(id_, **fields):
    names = {"part": "stud", "feature": "end", "thread": "M10x1.5-6g"}
    return {"id": id_, "time": datetime.now(UTC).isoformat(), "value": GOOD} | names | fields


async def test_a_host_reads_birth_data_rebirth_and_death(serving, mosquitto, host):
    async with serving(broker=mosquitto.url, **NODE), station(mosquitto) as lathe:
        assert (await host.expect("NBIRTH")).values == {"bdSeq": 0, "Node Control/Rebirth": False}
        await lathe.ask(reading("a", serial="S1", lot="L7"))
        birth = await host.expect("DBIRTH")
        assert (birth.device, birth.units) == ("lathe-1", {"mm"})
        assert birth.values["Pitch Diameter"] is None
        assert (await host.expect("DDATA")).values == {
            "Pitch Diameter": 8.928,
            "Lower Limit": 8.862,
            "Upper Limit": 8.994,
            "Unit": "mm",
            "Result": "pass",
            "Kind": "diameter",
            "Serial": "S1",
            "Lot": "L7",
            "Reading Id": "a",
            "Part Count": 1,
        }
        await host.command(False)
        await host.client.publish("spBv1.0/plant/NCMD/qa", b"\xff junk")
        await lathe.ask(reading("b"))
        assert await host.data() == ("b", 2, False)

        await host.command(True)
        assert await host.bd_seq("NBIRTH") == 0
        assert (await host.expect("DBIRTH")).values["Part Count"] == 2

        await lathe.ask(reading("c", part="3/8 #1", value=BAD))
        assert await host.bd_seq("NBIRTH") == 0
        await host.expect("DBIRTH")
        assert (await host.expect("DDATA")).values["Parts/3%2F8 %231/end/Result"] == "fail"

        await lathe.send({"online": False}, "status")
        assert (await host.expect("DDEATH")).device == "lathe-1"
        await lathe.send({"online": True}, "status")
        assert (await host.expect("DBIRTH")).values["Reading Id"] == "b"
    assert await host.bd_seq("NDEATH") == 0


async def test_a_restart_catches_up_as_history_and_raises_bd_seq(serving, mosquitto, host):
    outlet = NODE | {"sparkplug_broker": mosquitto.url}
    async with serving() as (service, _), station(service.broker) as lathe:
        await lathe.ask(reading("before the outlet"))
    async with serving(**outlet):
        assert await host.bd_seq("NBIRTH") == 0
        await host.expect("DBIRTH")
    await host.expect("NDEATH")
    async with serving() as (service, _), station(service.broker) as lathe:
        await lathe.ask([reading(f"r{number}") for number in range(300)])
    async with serving(**outlet) as (service, _), station(service.broker) as lathe:
        assert await host.bd_seq("NBIRTH") == 1
        assert (await host.expect("DBIRTH")).values["Part Count"] == 301
        await lathe.ask(reading("live"))
        for number in range(300):  # past the wrap of seq
            assert await host.data() == (f"r{number}", number + 2, True)
        assert await host.data() == ("live", 302, False)


async def test_late_readings_are_history_and_only_the_newest_goes_live(serving, hosting):
    async with (
        serving(**NODE, sparkplug_primary_host="scada") as (service, _),
        hosting(service.broker, qos=0) as host,  # the embedded broker sends at a subscriber's QoS
        station(service.broker) as lathe,
    ):
        await host.state(True, 1)
        await host.expect("NBIRTH")
        await lathe.ask(reading("late", time="2026-03-02T06:15:00Z"))
        await host.expect("DBIRTH")
        late = await host.expect("DDATA")
        assert (late.historical, late.times) == ({True}, {1772432100000})
        assert await host.data() == ("late", 1, False)
        await lathe.ask(reading("older", time="2026-03-01T06:15:00Z"))
        assert await host.data() == ("older", 2, True)
        ahead = datetime.now(UTC) + timedelta(hours=1)
        await lathe.ask(reading("ahead", time=ahead.isoformat()))
        assert await host.data() == ("ahead", 3, False)
        await lathe.ask(reading("now"))
        assert await host.data() == ("now", 4, False)


async def test_the_node_is_there_only_while_its_primary_host_is(serving, mosquitto, host):
    await host.state(False, 100)
    settings = NODE | {"broker": mosquitto.url, "sparkplug_primary_host": "scada"}
    async with serving(**settings) as (service, _), station(mosquitto) as lathe:
        await lathe.ask(reading("a"))
        await lathe.send({"online": False}, "status")
        history = sparkplug.history(service.store)
        await eventually(history.online)
        await host.state(True, 200)
        assert await host.bd_seq("NBIRTH") == 0
        await host.expect("DBIRTH")
        assert await host.data() == ("a", 1, True)
        await host.expect("DDEATH")
        await host.state(False, 100)
        await host.command(True)
        assert await host.bd_seq("NBIRTH") == 0
        await host.state(False, 200)
        assert await host.bd_seq("NDEATH") == 0
        await host.state(True, 300)
        assert await host.bd_seq("NBIRTH") == 1


async def test_the_will_matches_the_birth(serving, mosquitto, host):
    async with serving(broker=mosquitto.url, **NODE) as (service, _):
        await host.expect("NBIRTH")
        same = f"pitchline-sparkplug-{service.store.identity()}"
        async with aiomqtt.Client("127.0.0.1", mosquitto.port, identifier=same):
            pass  # the broker has dropped the node's connection
        assert await host.bd_seq("NDEATH") == 0
        assert await host.bd_seq("NBIRTH") == 1


async def test_one_worker_publishes_and_another_takes_over(serving, mosquitto, host, monkeypatch):
    monkeypatch.setattr("daq.sparkplug.node._CLAIM_SECONDS", 0.05)
    settings = NODE | {"broker": mosquitto.url, "role": "intake"}
    stop = asyncio.Event()

    async def work():
        async with serving(**settings):
            await stop.wait()

    first = asyncio.create_task(work())
    await host.expect("NBIRTH")
    async with serving(**settings) as (service, _), station(mosquitto) as lathe:
        await lathe.ask(reading("a"))
        await host.expect("DBIRTH")
        assert await host.data() == ("a", 1, False)
        await eventually(sparkplug.history(service.store).watermark)
        stop.set()
        await first
        assert (await host.bd_seq("NDEATH"), await host.bd_seq("NBIRTH")) == (0, 1)
        assert (await host.expect("DBIRTH")).values["Part Count"] == 1
        await host.command(True)
        await host.expect("NBIRTH")  # and no reading a second time


async def test_intake_goes_on_while_the_other_broker_is_away(serving, caplog):
    away = f"mqtt://qa:secret@127.0.0.1:{free_port()}"
    async with serving(**NODE, sparkplug_broker=away) as (service, _):
        await eventually(lambda: "Sparkplug outlet cannot send" in caplog.text)
        async with station(service.broker) as lathe:
            assert "pass" in json.dumps(await lathe.ask(reading("a")))
        assert sparkplug.history(service.store).watermark() == 0
    assert "secret" not in caplog.text


def test_history_counts_what_stations_sent_and_no_file(store):
    shop, history = Shop(store), sparkplug.history(store)
    ids = shop.gauge([GOOD, BAD])
    ids += shop.gauge([GOOD], time="2026-03-02T06:15:00Z")
    shop.gauge([GOOD], imported=True)
    found = history.readings(0, history.last_seq(), 10)
    assert [each.id for each in found] == ids
    assert found[2].time == datetime(2026, 3, 2, 6, 15, tzinfo=UTC)
    (tally,) = history.tallies(0, history.last_seq())
    assert (tally.newest.id, tally.count) == (ids[1], 3)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"sparkplug_group": "plant"}, "both settings"),
        (NODE | {"sparkplug_node": "a/b"}, "sparkplug_node: write"),
        (NODE | {"sparkplug_primary_host": "#"}, "sparkplug_primary_host: write"),
        (NODE | {"sparkplug_broker": "ftp://127.0.0.1"}, "sparkplug_broker: the broker must"),
        (NODE, r"pip install 'pitchline\[sparkplug\]'"),
    ],
)
def test_what_cannot_work_is_refused_at_start(settings, cause, monkeypatch):
    monkeypatch.setitem(sys.modules, "daq.sparkplug.node", None)
    with pytest.raises(InputError, match=cause):
        sparkplug.outlet(Settings(**settings), None)


async def test_a_new_unit_is_declared_before_its_first_reading(serving, mosquitto, host):
    async with serving(broker=mosquitto.url, **NODE) as (service, _), station(mosquitto) as lathe:
        await host.expect("NBIRTH")
        await lathe.ask(reading("metric"))
        assert (await host.expect("DBIRTH")).units == {"mm"}
        await host.expect("DDATA")
        Shop(service.store).plan(part="stud", feature="end", thread="1/2-13 UNC-2A")
        await lathe.ask(reading("inch", thread="1/2-13 UNC-2A", value=0.446, unit="in"))
        await host.expect("NBIRTH")
        assert (await host.expect("DBIRTH")).units == {"in"}
        assert await host.data() == ("inch", 2, False)
