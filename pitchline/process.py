"""Running until Ctrl-C or SIGTERM."""

import asyncio
import gc
import signal
import sys
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any

from pitchline.logs import log_as

_YOUNG_OBJECTS = 20_000
# A reading gives up the interpreter at each system call, and waits this long for it if a chart
# is being drawn. Python's own 5 ms add up to a fifth of a second.
_SWITCH_SECONDS = 0.0002


def run_until_stopped(work: Coroutine[Any, Any, None]) -> None:
    """Run `work`. The first signal cancels it, so it can tidy up; a second ends the process."""
    log_as("plain")
    gc.set_threshold(_YOUNG_OBJECTS)  # imports and batches make many objects, and little garbage
    # Windows' default loop cannot watch the sockets of paho-mqtt.
    loop_factory = asyncio.SelectorEventLoop if sys.platform == "win32" else None
    with asyncio.Runner(loop_factory=loop_factory) as runner:
        try:
            runner.run(_until_signalled(work))
        except BaseExceptionGroup as group:
            raise _lone_error(group) from None


def favour_intake() -> None:
    """Tune the interpreter for a service that has started. It affects the whole process."""
    # A full collection would otherwise walk every imported library, with all threads stopped.
    gc.freeze()
    sys.setswitchinterval(_SWITCH_SECONDS)


async def _until_signalled(work: Coroutine[Any, Any, None]) -> None:
    loop = asyncio.get_running_loop()
    task = loop.create_task(work)
    names = ("SIGINT", "SIGTERM", "SIGBREAK")
    signals = [getattr(signal, name) for name in names if hasattr(signal, name)]

    def stop(*_: object) -> None:
        for number in signals:
            signal.signal(number, signal.SIG_DFL)
        loop.call_soon_threadsafe(task.cancel)

    before = {number: signal.signal(number, stop) for number in signals}
    try:
        with suppress(asyncio.CancelledError):
            await task
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _lone_error(error: BaseException) -> BaseException:
    """Task groups wrap an error, which would hide its plain message from the command line."""
    while isinstance(error, BaseExceptionGroup) and len(error.exceptions) == 1:
        error = error.exceptions[0]
    return error
