"""Real servers on free loopback ports."""

import getpass
import os
import shutil
import signal
import subprocess

import pytest

from tests.rig.waiting import free_port, listening, until


def program(name, *folders):
    """The path of an installed program; without it the test is skipped."""
    found = shutil.which(name, path=os.pathsep.join([os.environ["PATH"], "/usr/sbin", *folders]))
    return found or pytest.skip(f"{name} is not installed")


class Mosquitto:
    """Mosquitto with its default limits. It can be killed and started again on the same port."""

    def __init__(self, folder):
        self.port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self.settings = folder / "mosquitto.conf"
        self.settings.write_text(
            f"listener {self.port} 127.0.0.1\nallow_anonymous true\nuser {getpass.getuser()}\n"
        )

    def start(self):
        self._process = subprocess.Popen(
            [program("mosquitto"), "-c", self.settings], stderr=subprocess.DEVNULL
        )
        until(lambda: listening(self.port))

    def stop(self, how=signal.SIGKILL):
        self._process.send_signal(how)
        self._process.wait()


@pytest.fixture
def mosquitto(tmp_path):
    broker = Mosquitto(tmp_path)
    broker.start()
    yield broker
    broker.stop()
