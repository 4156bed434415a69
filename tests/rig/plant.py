"""A copy of deploy/ after prepare.sh, and Mosquitto on the files in it."""

import getpass
import shutil
import subprocess
from pathlib import Path

import pytest

from daq.mqtt.credentials import Credentials
from tests.rig.servers import Mosquitto, program
from tests.rig.waiting import free_port, listening, until

DEPLOY = Path(__file__).parents[2] / "deploy"
USERS = ("bench-1", "bench-2", "historian")


@pytest.fixture(scope="session")
def prepared(tmp_path_factory):
    program("openssl"), program("mosquitto_passwd")
    folder = tmp_path_factory.mktemp("plant") / "deploy"
    shutil.copytree(DEPLOY, folder, ignore=shutil.ignore_patterns("secrets", ".env"))
    subprocess.run([folder / "prepare.sh", "spc.plant.example", "Europe/Berlin"], check=True)
    for user in USERS:
        add = ["mosquitto_passwd", "-b", folder / "secrets/passwords", user, f"word of {user}"]
        subprocess.run(add, check=True)
    return folder


class ShippedMosquitto(Mosquitto):
    """Only paths and addresses are changed, and as root it stays root to read them."""

    def __init__(self, prepared, folder):
        super().__init__(folder)
        self.tls_port, self.ca = free_port(), prepared / "secrets/ca.crt"
        self.url = f"mqtts://127.0.0.1:{self.tls_port}"
        self.variables = dict(line.split("=") for line in (prepared / ".env").read_text().split())
        text = (prepared / "mosquitto/mosquitto.conf").read_text()
        for shipped, here in {
            "/mosquitto/config/acl": prepared / "mosquitto/acl",
            "/mosquitto/config": prepared / "secrets",
            "/mosquitto/data": folder,
            "listener 1883": f"listener {self.port}",
            "listener 8883": f"listener {self.tls_port} 127.0.0.1",
        }.items():
            assert shipped in text
            text = text.replace(shipped, str(here))
        self.settings.write_text(f"user {getpass.getuser()}\n{text}")
        self.for_service = {
            "broker": self.url,
            "broker_ca": self.ca,
            "broker_user": "pitchline",
            "broker_password": self.variables["BROKER_PASSWORD"],
        }

    def start(self):
        super().start()
        until(lambda: listening(self.tls_port))

    def as_user(self, user):
        password = self.variables["BROKER_PASSWORD"] if user == "pitchline" else f"word of {user}"
        return Credentials(self.ca, user, password).at(self.url)


@pytest.fixture
def shipped(prepared, tmp_path):
    broker = ShippedMosquitto(prepared, tmp_path)
    broker.start()
    yield broker
    broker.stop()
