import json
import re
import signal
import socket
import subprocess

import pytest

from pitchline.settings import Settings
from tests.rig.servers import program
from tests.rig.service import EXAMPLE, items, web_client
from tests.rig.waiting import free_port


async def test_serve_takes_a_reading_from_mosquitto_pub_and_stops_cleanly_on_ctrl_c(start):
    service = start("serve", "--port", 0, "--mqtt-port", 0)
    service.wait_for("Send readings to")
    url, port = re.search(r"(http://\S+).*mqtt://127.0.0.1:(\d+)", service.output, re.S).groups()
    ask = [program("mosquitto_rr"), "-V", "311", "-h", "127.0.0.1", "-p", port, "-q", "1"]
    ask += ["-t", "pitchline/v1/lathe-1/readings", "-e", "pitchline/v1/lathe-1/verdicts"]
    ask += ["-W", "60", "-m", json.dumps(EXAMPLE)]
    [verdict] = json.loads(subprocess.check_output(ask))  # noqa: ASYNC221
    assert (verdict["result"], verdict["pitch_diameter"]) == ("pass", 8.93104)
    async with web_client(url) as http:
        assert [item["id"] for item in await items(http)] == ["a1"]
    assert service.stop(signal.SIGINT) == 0
    assert len(service.output.splitlines()) == 2


@pytest.mark.parametrize(("flag", "other"), [("--port", "--mqtt-port"), ("--mqtt-port", "--port")])
def test_a_port_in_use_is_one_line(cli, tmp_path, flag, other):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = cli("serve", "--data", tmp_path, flag, port, other, 0)
    assert outcome.status == 1
    assert outcome.err == f"pitchline: port {port} is already in use: choose another with {flag}\n"


def test_an_unreachable_broker_is_one_line(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PITCHLINE_BROKER_WAIT", "0")
    url = f"mqtt://127.0.0.1:{free_port()}"
    outcome = cli("serve", "--data", tmp_path, "--port", 0, "--broker", url)
    assert outcome.status == 1
    assert outcome.err == f"pitchline: cannot reach the broker {url}: Connection refused\n"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--host", "0.0.0.0"], "loopback only"),
        (["--port", "70000"], "setting port"),
        (["--role", "boss"], "'intake'"),
        (["--timezone", "Mars/Base"], "Europe/Berlin"),
        (["--config", "absent.toml"], "absent.toml"),
    ],
)
def test_bad_settings_are_bad_input(cli, tmp_path, flags, cause):
    outcome = cli("serve", "--data", tmp_path, *flags)
    assert (outcome.status, cause in outcome.err) == (2, True)


def test_flags_outrank_the_environment_which_outranks_the_file(tmp_path, monkeypatch):
    config = tmp_path / "plant.toml"
    config.write_text('port = 1\nmqtt-port = 1\nprefix = "a"\ndata = "here"', encoding="utf-16")
    monkeypatch.setenv("PITCHLINE_PORT", "2")
    monkeypatch.setenv("PITCHLINE_MQTT_PORT", "2")
    settings = Settings.load(config, port=3, prefix=None)
    assert (settings.port, settings.mqtt_port, settings.prefix) == (3, 2, "a")
    assert settings.data == tmp_path / "here"
