"""Where pictures are drawn: one at a time and, once there are many, in a process of their own.

Drawing holds the interpreter and leaves much for the garbage collector, and both hold up verdicts.
"""

import asyncio
import logging
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import import_module
from subprocess import PIPE, Popen
from typing import IO, Any, TypeVar

log = logging.getLogger(__name__)

T = TypeVar("T")

APART_AFTER = 10
"""Pictures. A service that nobody looks at does without the second process and its memory."""
CROWD = 20
"""Messages stored during one drawing. With so many, the next picture waits for that process."""
_NICENESS = 5


class Easel:
    """Whatever the other process cannot draw, or is not ready for, is drawn in this one."""

    def __init__(self, apart_after: int | None = None, stored: Callable[[], int] = int) -> None:
        """`stored` gives the count of messages so far. Without `apart_after`, all is drawn here."""
        # Of its own: pictures that wait their turn must not hold the threads that serve requests.
        self._thread = ThreadPoolExecutor(1, "figures")
        self._apart_after, self._drawn_here = apart_after, 0
        self._stored, self._crowded = stored, False
        self._painter: _Painter | None = None

    async def in_turn(self, work: Callable[[], T]) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._thread, work)

    def draw(self, picture: Callable[[], T]) -> T:
        """For work that has its turn. `picture` and its result must be fit for pickle."""
        if (painter := self._painter) and (self._crowded or painter.started.is_set()):
            try:
                if drawn := painter.draw(picture):
                    result: T = drawn[0]
                    return result
            except (OSError, EOFError, ValueError, pickle.UnpicklingError):
                if self._apart_after is not None:
                    log.warning("The drawing process has ended; another will be started")
                self._painter, self._drawn_here = None, 0
                painter.end()
        return self._draw_here(picture)

    def _draw_here(self, picture: Callable[[], T]) -> T:
        before = self._stored()
        result = picture()
        self._crowded = self._stored() - before >= CROWD
        self._drawn_here += 1
        many = self._apart_after and (self._crowded or self._drawn_here >= self._apart_after)
        if many and not self._painter:
            with suppress(OSError):
                self._painter = _Painter()
        return result

    def close(self) -> None:
        self._apart_after = None
        if painter := self._painter:
            painter.end()
        self._thread.shutdown(wait=False, cancel_futures=True)


class _Painter:
    """The other process. It ends with its input, so it cannot outlive a killed service."""

    def __init__(self) -> None:
        # In a group of its own, Ctrl-C does not reach it while it is still starting.
        command = [sys.executable, "-P", "-m", __name__]
        self.process = Popen(command, stdin=PIPE, stdout=PIPE, process_group=0)
        assert self.process.stdin and self.process.stdout
        self._to, self._from = self.process.stdin, self.process.stdout
        self.started = threading.Event()
        threading.Thread(target=self._await_start, name="painter", daemon=True).start()

    def _await_start(self) -> None:
        with suppress(OSError, ValueError):
            self._from.read(1)
        self.started.set()

    def draw(self, picture: Callable[[], Any]) -> list[Any]:
        """The result; nothing if the drawing failed."""
        self.started.wait()
        _send(picture, self._to)
        drawn: list[Any] = pickle.load(self._from)
        return drawn

    def end(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:
            pass


def _send(thing: object, pipe: IO[bytes]) -> None:
    pipe.write(pickle.dumps(thing))
    pipe.flush()


def _paint_until_input_ends() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows it shares the service's Ctrl-C
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a stray print must not get among the pictures
    import_module("dashboards.pictures")
    with suppress(EOFError, OSError, pickle.UnpicklingError), answers:
        answers.write(b"\n")
        answers.flush()
        while True:
            picture, drawn = pickle.load(sys.stdin.buffer), []
            with suppress(Exception):  # the service tries it too, and reports the fault
                drawn.append(picture())
            _send(drawn, answers)


if __name__ == "__main__":
    _paint_until_input_ends()
