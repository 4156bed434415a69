"""Running the `pitchline` command."""

import signal
import subprocess
import sys
from dataclasses import dataclass

import pytest

from pitchline.cli import main
from tests.rig.waiting import PATIENCE, until


@dataclass
class Outcome:
    status: int
    out: str
    err: str


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run a command to its end, in this process: `cli("limits", "M10-6g").out`."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["pitchline", *map(str, arguments)])
        monkeypatch.setenv("COLUMNS", "160")
        with pytest.raises(SystemExit) as stop:
            main()
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


class Running:
    """A command in a process of its own, with both its streams in one file."""

    def __init__(self, arguments, log):
        self._log = log
        with log.open("wb") as output:
            self.process = subprocess.Popen(
                [sys.executable, "-u", "-m", "pitchline", *map(str, arguments)],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                cwd=log.parent,
            )

    @property
    def output(self):
        return self._log.read_text(encoding="utf-8", errors="replace")

    def wait_for(self, text):
        until(lambda: text in self.output or self.process.poll() is not None)
        assert text in self.output

    def wait(self):
        return self.process.wait(PATIENCE)

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        return self.wait()


@pytest.fixture
def start(tmp_path):
    """Start a command in the background. It is killed when the test ends."""
    started = []

    def run(*arguments):
        started.append(Running(arguments, tmp_path / f"{arguments[0]}-{len(started)}.log"))
        return started[-1]

    yield run
    for running in started:
        running.stop(signal.SIGKILL)
        print(running.output)


def as_file(content, folder):
    """Text is saved as a CSV file; a path stays as it is."""
    if not isinstance(content, str):
        return content
    (path := folder / "readings.csv").write_text(content, encoding="utf-8")
    return path
