"""A real collector and broker, with the test in the service's place."""

import asyncio
import json
import logging
import sqlite3
from contextlib import asynccontextmanager
from datetime import UTC, datetime

import aiomqtt
import pytest

from daq import message
from daq.collector import collector as collector_module
from daq.collector import courier
from daq.collector.collector import open_collector
from daq.collector.outbox import Outbox, Parcel
from daq.collector.receipt import receipt
from daq.collector.station import load_station
from tests.rig.terminal import station_file
from tests.rig.waiting import PATIENCE, eventually, running

TOPIC = "pitchline/v1/bench-2/"


@pytest.fixture
def station(tmp_path, mosquitto, terminal):
    path = station_file(tmp_path, mosquitto.url, terminal.port)
    with path.open("a") as file:
        file.write(f'[[instrument]]\ndriver = "mitutoyo-mux"\nport = "{terminal.port}"\n')
        file.write('channel = 2\nreading = { part = "pin-7", element = "major" }\n')
    return load_station(path)


@pytest.fixture
def collecting(station, caplog):
    caplog.set_level(logging.INFO, "daq")

    @asynccontextmanager
    async def run(verdicts=None):
        seen = [] if verdicts is None else verdicts
        caplog.clear()
        async with (
            open_collector(station, lambda _, verdict: seen.append(verdict)) as collector,
            running(collector.run()),
        ):
            await eventually(lambda: "listening" in caplog.text)
            yield collector

    return run


class Service:
    def __init__(self, client):
        self.client = client

    async def next(self):
        async with asyncio.timeout(PATIENCE):
            received = await anext(self.client.messages)
        self.topic = received.topic.value.removeprefix(TOPIC)
        return json.loads(received.payload)

    async def gather(self, count):
        entries = []
        while len(entries) < count:
            entries += await self.next()
        return entries

    async def answer(self, entries):
        verdicts = [{"id": entry["id"], "result": "pass"} for entry in entries]
        await self.client.publish(TOPIC + "verdicts", json.dumps(verdicts), qos=1)


@asynccontextmanager
async def serving(broker, *topics):
    async with aiomqtt.Client("127.0.0.1", broker.port) as client:
        await client.subscribe([(TOPIC + topic, 1) for topic in topics or ("readings", "events")])
        yield Service(client)


async def test_channels_on_one_port_fill_in_their_own_readings(collecting, mosquitto, terminal):
    async with serving(mosquitto) as service, collecting():
        terminal.send(b"01A+0010.230\r911\r05A+0001.000\r0.230\r02A+00.12345\r")
        stud, stray, pin = await service.gather(3)
    assert (stud["part"], stud["over_wires"], stud["raw"]) == ("stud-40", 10.23, "01A+0010.230")
    assert (pin["part"], pin["kind"], pin["value"]) == ("pin-7", "diameter", 0.12345)
    assert "has no channel 5" in stray["unassigned"]
    assert (stray["raw"], "part" in stray) == ("05A+0001.000", False)


async def test_a_reading_is_sent_again_until_its_own_verdict_comes(
    collecting, mosquitto, terminal, monkeypatch
):
    monkeypatch.setattr(courier, "FIRST_PATIENCE", 0.05)
    verdicts = []
    async with serving(mosquitto) as service, collecting(verdicts) as collector:
        terminal.send(b"01A+0010.230\r")
        first = await service.next()
        await service.answer([{"id": "not ours"}, {"id": None}, {"id": "\ud800"}, {"id": []}])
        for junk in (b"{", b"\xff", b"[1]", json.dumps(first)):
            await service.client.publish(TOPIC + "verdicts", junk, qos=1)
        assert [await service.next(), await service.next()] == [first, first]
        assert (collector.backlog, verdicts) == (1, [])
        await service.answer(first)
        await eventually(lambda: verdicts)
        assert (collector.backlog, verdicts) == (0, [{"id": first[0]["id"], "result": "pass"}])


async def test_readings_taken_without_a_broker_keep_their_time_across_a_restart(
    collecting, mosquitto, terminal, caplog
):
    mosquitto.stop()
    began = datetime.now(UTC)
    async with collecting() as collector:
        terminal.send(b"01A+0010.230\r01A+0010.230\r")
        await eventually(lambda: collector.backlog == 2 and "no link to the broker" in caplog.text)
    stopped = datetime.now(UTC)
    mosquitto.start()
    async with serving(mosquitto) as service, collecting():
        readings = await service.gather(2)
    assert len({reading["id"] for reading in readings}) == 2
    assert all(began < datetime.fromisoformat(reading["time"]) < stopped for reading in readings)


async def test_the_link_comes_back_each_time_the_broker_does(
    collecting, mosquitto, terminal, caplog, monkeypatch
):
    monkeypatch.setattr(courier, "FIRST_PATIENCE", 0.05)
    async with collecting() as collector:
        for outage in (1, 2):
            await eventually(lambda n=outage: caplog.text.count("connected to") == n)
            mosquitto.stop()
            await eventually(lambda n=outage: caplog.text.count("no link") == n)
            terminal.send(b"01A+0010.23%d\r" % outage)
            await eventually(lambda n=outage: collector.backlog == n)
            await collector.saved()
            mosquitto.start()
        async with serving(mosquitto) as service:
            assert [each["over_wires"] for each in await service.gather(2)] == [10.231, 10.232]


async def test_a_backlog_goes_in_order_with_a_bounded_number_in_flight(
    collecting, mosquitto, monkeypatch
):
    monkeypatch.setattr(courier, "FIRST_PATIENCE", PATIENCE)
    async with serving(mosquitto) as service, collecting() as collector:
        for number in range(courier.IN_FLIGHT + 300):
            await collector.take({"number": number})
        await collector.take({"kind": "note"}, "events")
        first = await service.gather(courier.IN_FLIGHT)
        await service.answer(first[:7])
        second = await service.next()
        assert len(second) == 7
        await service.answer(first[7:] + second)
        rest = await service.gather(293)
        assert [each["number"] for each in first + second + rest] == list(range(1300))
        assert ((await service.next())[0]["kind"], service.topic) == ("note", "events")


def test_long_readings_are_split_to_fit_a_message():
    entries = [Parcel(str(n), "readings", b"x" * 16_000) for n in range(200)]
    batches = list(courier.batches(entries))
    assert [entry for batch in batches for entry in batch] == entries
    assert max(map(len, batches)) * 16_001 < message.MAX_BYTES


async def test_an_unplugged_port_drops_its_half_frame_and_comes_back(
    collecting, mosquitto, terminal, caplog
):
    async with serving(mosquitto) as service, collecting():
        terminal.send(b"911\r01A+0010.")
        await eventually(lambda: "no data from the gauge" in caplog.text)
        terminal.unplug()
        await eventually(lambda: "trying again" in caplog.text)
        terminal.plug_in()
        await eventually(lambda: caplog.text.count("listening") == 2)
        terminal.send(b"999\r01A+0010.231\r")
        assert [reading["over_wires"] for reading in await service.next()] == [10.231]


async def test_a_babbling_port_is_reported_once(collecting, terminal, caplog):
    async with collecting() as collector:
        terminal.send(b"\x1b[2J\r" * 100 + b"01A+0010.230\r")
        await eventually(lambda: collector.backlog)
    assert caplog.text.count("unreadable") == 1
    assert r"'\x1b[2J'" in caplog.text


async def test_the_status_shows_backlog_and_faults_and_is_left_offline(
    collecting, mosquitto, terminal
):
    async with serving(mosquitto, "status") as service, collecting():
        terminal.send(b"01A+0010.230\r921\r")
        while not (status := await service.next())["instruments"][1]["fault"]:
            pass
    assert (status["online"], status["backlog"]) == (True, 1)
    assert status["instruments"][0]["fault"] is None
    async with serving(mosquitto, "status") as latecomer:
        assert await latecomer.next() == {"online": False, "stopped": True, "backlog": 1}


async def test_nothing_is_sent_while_the_disk_is_full_and_nothing_is_lost(
    collecting, mosquitto, terminal, caplog, monkeypatch
):
    def full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    monkeypatch.setattr(collector_module, "_DISK_PAUSE", 0.01)
    async with serving(mosquitto) as service, collecting() as collector:
        with monkeypatch.context() as disk:
            disk.setattr(Outbox, "_add", full)
            terminal.send(b"01A+0010.230\r")
            await eventually(lambda: "disk is full" in caplog.text)
            terminal.send(b"01A+0010.231\r")
            await eventually(lambda: collector.backlog == 2)
            assert len(service.client.messages) == 0
        assert [each["over_wires"] for each in await service.gather(2)] == [10.23, 10.231]


@pytest.mark.parametrize(("serial", "shown"), [("S-1", " S-1"), ("auto-0123456789ab", "")])
def test_a_printed_verdict_names_only_a_serial_that_the_piece_bears(serial, shown):
    body = b'{"time": "2026-03-02T06:15:00Z", "part": "tee-12", "serial": "%s"}' % serial.encode()
    line = receipt(Parcel("a", "readings", body), {"result": "pass"})
    assert line.endswith(f"PASS  tee-12{shown}")


def test_a_printed_verdict_gives_size_and_reason_without_control_characters():
    entry = Parcel("a", "readings", b'{"time": "2026-03-02T06:15:00+00:00", "part": "stud-40"}')
    sizes = {"pitch_diameter": 9.001, "lower": 8.862, "upper": 8.994, "thread_unit": "mm"}
    line = receipt(entry, {"result": "fail", **sizes, "reasons": [{"text": "big\x1b[2J\n"}]})
    assert line.endswith(
        r"FAIL  stud-40  pitch diameter 9.0010 mm (8.8620 to 8.9940)  big\x1b[2J\n"
    )
