import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from daq.collector.station import load_station
from pitchline.settings import Settings
from tests.rig.plant import DEPLOY
from tests.rig.servers import program

COMPOSE = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]


@pytest.fixture
def etc(prepared, tmp_path):
    folder = shutil.copytree(prepared / "secrets", tmp_path / "etc")
    for name in ("settings.toml", "station.toml"):
        shutil.copy(DEPLOY / name, folder)
    for name in ("broker", "bench-2"):
        (folder / f"{name}.password").write_bytes(b"\xef\xbb\xbfword of %b\r\n" % name.encode())
    return folder


def test_the_samples_load_with_the_files_beside_them(etc):
    settings = Settings.load(etc / "settings.toml")
    ours, theirs = settings.broker_at("broker"), load_station(etc / "station.toml").broker
    assert (ours.username, ours.password) == ("pitchline", "word of broker")
    assert (theirs.username, theirs.password) == ("bench-2", "word of bench-2")
    assert ours.ca == theirs.ca == etc / "ca.crt"
    assert settings.tls_key == etc / "server.key"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("mqtts:", "mqtt:", "has no TLS: write mqtts://"),
        ("ca.crt", "ca.key", "holds no certificate"),
        ("ca.crt", "absent.crt", "cannot read the CA file"),
        ("bench-2.password", "absent.password", "absent.password"),
        ("bench-2.password", "ca.key", "must each be one line"),
    ],
)
def test_unfit_credentials_are_refused_at_the_start(cli, etc, old, new, cause):
    file = etc / "station.toml"
    file.write_text(file.read_text().replace(old, new))
    outcome = cli("collect", file)
    assert outcome.status == 2
    assert cause in outcome.err


def test_the_doctor_takes_the_password_from_a_variable(cli, shipped, monkeypatch):
    monkeypatch.setattr("daq.collector.checkup.PATIENCE", 2)
    doctor = ("doctor", "--broker", shipped.url, "--user", "bench-1")
    monkeypatch.setenv("PITCHLINE_BROKER_PASSWORD", "word of bench-1")
    assert "certificate is not trusted" in cli(*doctor).out
    assert "user bench-1 is let in" in cli(*doctor, "--ca", shipped.ca).out


def test_systemd_finds_no_fault_in_the_units(tmp_path):
    for unit in (DEPLOY / "systemd").iterdir():
        text = unit.read_text().replace("/opt/pitchline/bin", str(Path(sys.executable).parent))
        (tmp_path / unit.name).write_text(text)
    units = [tmp_path / "pitchline.service", tmp_path / "pitchline-collector@bench-2.service"]
    verify = [program("systemd-analyze"), "verify", *units]
    outcome = subprocess.run(verify, capture_output=True, text=True)
    # An unknown key is only a warning.
    assert (outcome.returncode, "pitchline" in outcome.stderr) == (0, False), outcome.stderr


def test_compose_names_only_files_and_settings_that_exist_and_no_password(prepared):
    for service in COMPOSE.values():
        assert service["healthcheck"]["test"]
        for source in (volume.partition(":")[0] for volume in service["volumes"]):
            assert not source.startswith(".") or (prepared / source).is_file()
        for name, value in service["environment"].items():
            assert "PASSWORD" not in name or value.endswith(":?run prepare.sh}")
            if name.startswith("PITCHLINE_"):
                assert name.removeprefix("PITCHLINE_").lower() in Settings.model_fields


def test_the_health_check_of_mosquitto_can_pass_and_fail(shipped):
    check = COMPOSE["mosquitto"]["healthcheck"]["test"][1]
    check = check.replace("$$", "$").replace("1883", str(shipped.port))
    for password, healthy in ((shipped.variables["BROKER_PASSWORD"], True), ("wrong", False)):
        outcome = subprocess.run(check, shell=True, env=os.environ | {"PASSWORD": password})
        assert (outcome.returncode == 0) is healthy


def test_preparing_twice_keeps_the_secrets_and_keeps_them_private(prepared):
    before = (prepared / ".env").read_text()
    assert subprocess.run([prepared / "prepare.sh", "other", "UTC"]).returncode == 2
    assert (prepared / ".env").read_text() == before
    assert [(prepared / name).stat().st_mode & 0o077 for name in (".env", "secrets")] == [0, 0]
