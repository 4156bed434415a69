"""Starting programs, waiting for them, and ending them by their process id."""

import os
import random
import shutil
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, TypeVar

import psutil

T = TypeVar("T")

# Only what is broken meets this, so it can be generous to a busy machine.
PATIENCE = 240.0
# Below the range that the system deals out, where any new connection could take a port first.
_PORT_BLOCKS = range(10_000, 16_000, 50)


class MissingProgram(OSError):
    pass


class GaveUp(TimeoutError):
    pass


def program(name: str, *folders: str) -> str:
    places = os.pathsep.join([*folders, os.environ.get("PATH", ""), "/usr/sbin"])
    if found := shutil.which(name, path=places):
        return found
    raise MissingProgram(f"{name} is not installed, or not on the PATH")


def until(
    condition: Callable[[], T], what: str, seconds: float = PATIENCE, pause: float = 0.1
) -> T:
    """Return the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise GaveUp(f"waited {seconds:g} s in vain for {what}")
        time.sleep(pause)
    return value


def _own_ports() -> Iterator[int]:
    """A block belongs to the process that holds the UDP port of its first number."""
    with ExitStack() as claims:
        for first in random.SystemRandom().sample(_PORT_BLOCKS, len(_PORT_BLOCKS)):
            claim = claims.enter_context(socket.socket(type=socket.SOCK_DGRAM))
            with suppress(OSError):
                claim.bind(("127.0.0.1", first))
                yield from range(first, first + _PORT_BLOCKS.step)


_PORTS = _own_ports()


def free_port() -> int:
    """One that no other drill or test is given, even while its server is down."""
    for port in _PORTS:
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    raise OSError("no loopback port is free")


def listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def own_environment() -> dict[str, str]:
    """Without the variables that could lead to a real installation."""
    return {k: v for k, v in os.environ.items() if not k.upper().startswith(("PITCHLINE_", "PG"))}


class Process:
    """A program that can be killed and started again. Both its streams go to one file."""

    def __init__(self, command: Sequence[object], log: Path, **options: Any) -> None:
        self.name = log.stem
        self._command, self._log, self._options = list(map(str, command)), log, options
        self._child: subprocess.Popen[bytes] | None = None

    @property
    def pid(self) -> int:
        assert self._child, "it is not running"
        return self._child.pid

    @property
    def output(self) -> str:
        return self._log.read_text(encoding="utf-8", errors="replace")

    def start(self) -> None:
        with self._log.open("ab") as output:
            self._child = subprocess.Popen(
                self._command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                cwd=self._log.parent,
                env=own_environment(),
                start_new_session=True,  # Ctrl-C is for whoever started it, who stops it in turn
                **self._options,
            )

    def wait_until(self, ready: Callable[[], object]) -> None:
        def alive_and_ready() -> object:
            self.check_alive()
            return ready()

        until(alive_and_ready, f"{self.name} to be ready", pause=0.05)

    def check_alive(self) -> None:
        if self._child and self._child.poll() is not None:
            last_words = self.output.strip().rpartition("\n")[2]
            raise ChildProcessError(f"{self.name} ended by itself: {last_words}")

    def peak_memory(self) -> int:
        """The most bytes that it has had resident, as the kernel counted them."""
        with suppress(OSError, IndexError):
            if child := self._child:
                status = Path(f"/proc/{child.pid}/status").read_text()
                return int(status.split("VmHWM:")[1].split()[0]) * 1024
        return 0

    def stop(self, how: int = signal.SIGKILL) -> None:
        """SIGKILL takes its children too, as a power cut would."""
        if child := self._child:
            if how == signal.SIGKILL and child.poll() is None:
                _kill_descendants(psutil.Process(child.pid))
            child.send_signal(how)
            child.wait()
            self._child = None


def _kill_descendants(parent: psutil.Process) -> None:
    """And wait for their end: PostgreSQL will not start while one still has its shared memory."""
    parent.suspend()  # so that it starts no more of them
    _wait_for_status(parent, psutil.STATUS_STOPPED)
    for descendant in parent.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            descendant.kill()
            _wait_for_status(descendant)


def _wait_for_status(process: psutil.Process, *wanted: str) -> None:
    reached = (*wanted, psutil.STATUS_ZOMBIE, psutil.STATUS_DEAD)
    until(lambda: process.status() in reached, f"process {process.pid} to halt", pause=0.002)


def pitchline(log: Path, *arguments: object) -> Process:
    return Process([sys.executable, "-u", "-m", "pitchline", *arguments], log)
