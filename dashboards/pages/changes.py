"""Server-sent events that tell pages when to refresh.

The database is asked, rather than intake, because intake may run in another process.
"""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import suppress

from fastapi import APIRouter, Request
from fastapi.responses import StreamingResponse

from dashboards.access.door import door_of
from dashboards.site import Site, SiteOf
from db.errors import StoreError
from db.freshness import newest_version

POLL_SECONDS = 1.0
HEARTBEAT_SECONDS = 5.0

router = APIRouter()


class Poll:
    """The database's version: one query serves every stream, and none runs without a stream."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._turn = asyncio.Lock()
        self._version: str | None = None
        self.due = 0.0

    async def version(self) -> str | None:
        """None while the database cannot be read."""
        async with self._turn:
            if time.monotonic() >= self.due:
                self._version = await asyncio.to_thread(self._ask)
                self.due = time.monotonic() + POLL_SECONDS
        return self._version

    def _ask(self) -> str | None:
        with suppress(StoreError), self._site.store.reading() as connection:
            return newest_version(connection)
        return None


@router.get("/changes")
async def changes(request: Request, site: SiteOf) -> StreamingResponse:
    if not hasattr(request.app.state, "poll"):
        request.app.state.poll = Poll(site)
    return StreamingResponse(
        _while_admitted(request, _versions(request.app.state.poll, site.stopping)),
        media_type="text/event-stream",
        headers={"Cache-Control": "no-store", "X-Accel-Buffering": "no"},
    )


async def _while_admitted(request: Request, events: AsyncIterator[str]) -> AsyncIterator[str]:
    """A stream outlasts the check at its start, and must not outlast the session."""
    with suppress(StoreError):
        async for event in events:
            if (await door_of(request).identify(request)).stranger:
                return
            yield event


async def _versions(poll: Poll, stopping: asyncio.Event) -> AsyncIterator[str]:
    """Each new version, and the same one again as a heartbeat. Pages take the end as a fault."""
    said, said_at = None, 0.0
    while not stopping.is_set() and (version := await poll.version()):
        if version != said or time.monotonic() - said_at >= HEARTBEAT_SECONDS:
            said, said_at = version, time.monotonic()
            yield f"data: {version}\n\n"
        with suppress(TimeoutError):
            await asyncio.wait_for(stopping.wait(), poll.due - time.monotonic())
