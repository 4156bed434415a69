"""Waiting for something that another process or task does."""

import asyncio
from contextlib import asynccontextmanager, suppress

from pitchline.drills import processes
from pitchline.drills.processes import free_port as free_port
from pitchline.drills.processes import listening as listening

# Only a hung test meets this, so it can be generous.
PATIENCE = 60


def until(condition):
    """Return the condition's first true value."""
    return processes.until(condition, "a condition", PATIENCE, pause=0.02)


async def eventually(condition):
    """`until`, while the event loop goes on."""
    async with asyncio.timeout(PATIENCE):
        while not (value := condition()):  # noqa: ASYNC110
            await asyncio.sleep(0.02)
    return value


@asynccontextmanager
async def running(coroutine):
    """It runs beside the block, and is cancelled at its end."""
    task = asyncio.create_task(coroutine)
    try:
        yield
    finally:
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task
