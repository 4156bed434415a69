"""A real `pitchline serve` process, with its defaults, on free loopback ports."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pitchline.drills.processes import free_port


@dataclass(frozen=True)
class Served:
    url: str
    pid: int


@contextmanager
def serving(data: Path, *flags: str) -> Iterator[Served]:
    """Ready for readings. Its SQLite file is `data / "pitchline.db"`, unless `--db` is given."""
    port = free_port()
    command = [sys.executable, "-m", "pitchline", "serve", "--data", str(data), "--port", str(port)]
    if "--broker" not in flags:
        command += ["--mqtt-port", str(free_port())]
    # The caller's own settings could point it at a plant's database or broker.
    plain = {name: text for name, text in os.environ.items() if not name.startswith("PITCHLINE_")}
    with subprocess.Popen([*command, *flags], stdout=subprocess.PIPE, env=plain) as process:
        try:
            assert process.stdout
            if b"ready" not in process.stdout.readline():
                raise RuntimeError("pitchline serve did not start")
            yield Served(f"http://127.0.0.1:{port}", process.pid)
        finally:
            process.terminate()
