import asyncio
import socket
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import pytest

from daq.simulator.processes import PROCESSES
from db.plans import current_plans
from pitchline import demo
from pitchline.demo import demo_settings, run_demo
from spc.service.verifying import rescore_all
from standards.errors import InputError
from tests.rig.service import EXAMPLE, items, web_client
from tests.rig.waiting import PATIENCE, free_port

FREE_PORTS = {"port": 0, "mqtt_port": 0}
HISTORY = {process.station: process.history for process in PROCESSES}


async def test_the_demo_starts_with_history_and_goes_on_live(monkeypatch, tmp_path):
    monkeypatch.setenv("PITCHLINE_DATA", str(tmp_path / "plant"))
    monkeypatch.setattr(demo, "PROCESSES", [replace(p, seconds_apart=0.1) for p in PROCESSES])
    ready = asyncio.Queue()
    task = asyncio.create_task(run_demo(FREE_PORTS, None, lambda *what: ready.put_nowait(what)))
    try:
        async with asyncio.timeout(PATIENCE):
            service, settings = await ready.get()
            async with web_client(service.url) as http:
                rows = []
                while Counter(HISTORY) + Counter(list(HISTORY)) - Counter(stations(rows)):
                    rows = await items(http, limit=10_000)
                assert await items(http, "quarantine") == []
        with service.store.reading() as connection:
            assert [stored.approved for stored in current_plans(connection)] == [True] * 4
        rescored = list(rescore_all(service.store))
    finally:
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task
    assert len(rescored) >= len(rows)
    assert [each for each in rescored if each.differences] == []
    assert all(row["simulated"] for row in rows)
    assert {row["station"] for row in rows if "raw" in row} == {
        "simulated-lathe",
        "simulated-roller",
    }
    assert not settings.data.exists()
    assert not (tmp_path / "plant").exists()


async def test_a_second_demo_on_one_folder_does_not_repeat_the_history(serving, tmp_path):
    for _ in range(2):
        await run_demo({"data": tmp_path / "data", **FREE_PORTS}, 0, lambda *_: None)
    async with serving() as (_, http):
        assert Counter(stations(await items(http, limit=10_000))) == HISTORY


async def test_a_real_installation_is_refused_and_left_as_it_was(serving, tmp_path):
    async with serving() as (service, http):
        await http.post("/api/v1/readings", json=EXAMPLE)
        with pytest.raises(InputError, match="not the demo's"):
            await run_demo({"data": tmp_path / "data", **FREE_PORTS}, 0, print)
        assert len(await items(http)) == 1
        with service.store.reading() as connection:
            assert [stored.plan.part for stored in current_plans(connection)] == ["stud-40"]


def test_only_flags_choose_the_database_and_the_broker(monkeypatch, tmp_path):
    broker = f"mqtt://127.0.0.1:{free_port()}"
    config = tmp_path / "plant.toml"
    config.write_text('data = "plant"\nrole = "web"\ntimezone = "Europe/Berlin"')
    monkeypatch.setenv("PITCHLINE_DB", f"sqlite:///{tmp_path}/plant.db")
    monkeypatch.setenv("PITCHLINE_BROKER", broker)
    settings = demo_settings({"config": config, "db": None, **FREE_PORTS}, tmp_path)
    assert (settings.data, settings.role, settings.timezone) == (tmp_path, "all", "Europe/Berlin")
    assert not settings.db
    assert not settings.broker
    assert demo_settings({"broker": broker, **FREE_PORTS}, tmp_path).prefix == "pitchline-demo"


def test_a_taken_port_is_replaced_unless_a_flag_asked_for_it(monkeypatch, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        taken = other.getsockname()[1]
        monkeypatch.setenv("PITCHLINE_PORT", str(taken))
        settings = demo_settings({"mqtt_port": taken}, tmp_path)
    assert (settings.port, settings.mqtt_port) == (0, taken)


def test_the_command_prints_its_address_and_stops_by_itself(cli, mosquitto):
    port = free_port()
    ports = ("--port", port, "--mqtt-port", 0)
    outcome = cli("demo", "--seconds", 0, "--broker", mosquitto.url, *ports)
    assert outcome.status == 0
    assert f"http://127.0.0.1:{port}" in outcome.out
    assert "simulated" in outcome.out


def stations(rows):
    return [row["station"] for row in rows]
