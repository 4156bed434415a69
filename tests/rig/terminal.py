"""A pseudo-terminal that stands in for an instrument's serial port."""

import os
import select

import pytest

from tests.rig.waiting import PATIENCE


class Terminal:
    """The instrument's end of the line. `port` keeps its name when it is plugged in again."""

    def __init__(self, port):
        self.port = port
        self.plug_in()

    def plug_in(self):
        tty = pytest.importorskip("tty", reason="this system has no pseudo-terminals")
        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        self.port.symlink_to(os.ttyname(self._far))

    def unplug(self):
        if self.port.is_symlink():
            self.port.unlink()
            os.close(self._near)
            os.close(self._far)

    def send(self, data):
        """Opening a port empties it, so wait until the collector is listening."""
        while data:
            data = data[os.write(self._near, data) :]

    def receive(self, count):
        data = b""
        while len(data) < count:
            assert select.select([self._near], [], [], PATIENCE)[0], "nothing came"
            data += os.read(self._near, count - len(data))
        return data


@pytest.fixture
def terminal(tmp_path):
    line = Terminal(tmp_path / "ttyGAUGE")
    yield line
    line.unplug()


def station_file(folder, broker, port):
    """Station bench-2, with a micrometer over wires on channel 1."""
    path = folder / "bench-2.toml"
    path.write_text(
        f'station = "bench-2"\nbroker = "{broker}"\n\n'
        f'[[instrument]]\ndriver = "mitutoyo-mux"\nport = "{port}"\nchannel = 1\n'
        'reading = { part = "stud-40", thread = "M10x1.5-6g", kind = "wires", wire = 0.866 }\n'
    )
    return path
