import asyncio
from datetime import datetime, timedelta

from daq.collector import checkup
from daq.collector.checkup import check_link
from daq.collector.eavesdrop import hear_instruments, hear_port
from daq.collector.station import load_station
from daq.drivers.port import Port
from daq.mqtt.topics import Topics
from spc.service import dispatch
from tests.rig.service import items
from tests.rig.terminal import station_file
from tests.rig.waiting import PATIENCE, eventually


async def test_a_running_service_is_found_without_storing_and_a_wrong_clock_shows(
    serving, monkeypatch
):
    class Late(datetime):
        @classmethod
        def now(cls, tz):
            return datetime.now(tz) - timedelta(hours=1)

    async with serving() as (service, http):
        findings = [each async for each in check_link(service.broker, Topics(), "bench-2")]
        assert [each.subject for each in findings if each.ok] == [
            *("broker", "credentials", "service", "clock", "job")
        ]
        monkeypatch.setattr(dispatch, "datetime", Late)
        (fault,) = [f async for f in check_link(service.broker, Topics(), "bench-2") if not f.ok]
        assert "s ahead of the service's" in fault.text
        assert await items(http) == await items(http, "quarantine") == []


def test_each_broken_link_is_named(cli, mosquitto, tmp_path, monkeypatch):
    monkeypatch.setattr(checkup, "PATIENCE", 2)
    url = mosquitto.url.replace("//", "//op:secret@")
    path = station_file(tmp_path, url, tmp_path / "absent")
    outcome = cli("doctor", path)
    assert outcome.status == 1
    assert "FAULT  service: no answer" in outcome.out
    assert "absent: No such file" in outcome.out
    mosquitto.stop()
    assert "FAULT  broker" in cli("doctor", path).out
    mosquitto.settings.write_text(mosquitto.settings.read_text().replace("true", "false"))
    mosquitto.start()
    refused = cli("doctor", "--broker", url).out
    assert "FAULT  credentials: user op is refused" in refused
    assert "secret" not in refused


async def test_raw_frames_are_shown_beside_their_meaning(terminal, tmp_path):
    instruments = load_station(station_file(tmp_path, "mqtt://unused", terminal.port)).instruments
    for hear, what in ((hear_instruments, instruments), (hear_port, Port(port=str(terminal.port)))):
        lines = []
        hearing = asyncio.create_task(hear(what, PATIENCE, lines.append))
        await eventually(lambda lines=lines: lines)
        terminal.send(b"01A+0010.230\r" + b"\x1b[2J\r" * 19)
        assert (await hearing).text == "1 of 20 frames were sound"
        assert "'01A+0010.230'  mitutoyo-mux: reading 10.230 on channel 1" in lines[1]
        assert r"'\x1b[2J'" in lines[2]
