import asyncio
import json
import signal
import subprocess
import sys

import aiomqtt

from tests.rig.terminal import station_file
from tests.rig.waiting import PATIENCE, free_port


async def test_a_killed_collector_leaves_its_will_and_its_readings(
    start, terminal, mosquitto, tmp_path
):
    path = station_file(tmp_path, mosquitto.url, terminal.port)
    async with (
        aiomqtt.Client("127.0.0.1", mosquitto.port) as client,
        asyncio.timeout(PATIENCE),
    ):

        async def next_message():
            return json.loads((await anext(client.messages)).payload)

        await client.subscribe("pitchline/v1/bench-2/readings", qos=1)
        collector = start("collect", path)
        collector.wait_for("listening")
        terminal.send(b"01A+0010.230\r")
        sent = await next_message()

        second = await asyncio.to_thread(start("collect", path).wait)
        assert second == 1

        collector.stop(signal.SIGKILL)
        await client.unsubscribe("pitchline/v1/bench-2/readings")
        await client.subscribe("pitchline/v1/bench-2/status", qos=1)
        while await next_message() != {"online": False}:
            pass
        await client.subscribe("pitchline/v1/bench-2/readings", qos=1)
        await client.unsubscribe("pitchline/v1/bench-2/status")
        start("collect", path)
        assert await next_message() == sent


def test_an_absent_broker_is_one_line_and_ctrl_c_keeps_the_readings(start, terminal, tmp_path):
    broker = f"mqtt://op:secret@127.0.0.1:{free_port()}"
    collector = start("collect", station_file(tmp_path, broker, terminal.port))
    collector.wait_for("listening")
    collector.wait_for("no link to the broker")
    terminal.send(b"01A+0010.230\r911\r")
    collector.wait_for("no data from the gauge")
    assert collector.stop(signal.SIGINT) == 0
    assert collector.output.splitlines()[3:] == ["Stopped with 1 in the outbox."]
    assert "secret" not in collector.output


def test_a_missing_station_file_is_bad_input(cli, tmp_path):
    outcome = cli("collect", tmp_path / "absent.toml")
    assert outcome.status == 2
    assert "absent.toml" in outcome.err


def test_the_collector_loads_no_heavy_library():
    modules = "pitchline.cli, pitchline.process, daq.collector.collector, daq.collector.receipt"
    code = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "numpy", "pandas", "sqlalchemy"} & set(loaded)
