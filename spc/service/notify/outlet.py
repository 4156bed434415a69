"""An outlet sends what is stored, in order, from its own watermark."""

import asyncio
import logging
import random
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any, NoReturn

from sqlalchemy import Connection

from db.errors import StoreError
from db.leases import Lease
from db.marks import begin_mark, read_mark, set_mark
from db.sequence import last_seq
from db.store import Store

log = logging.getLogger(__name__)

Item = dict[str, Any]
Feed = Callable[[Connection, int, int], list[Item]]
"""The items after a `seq`, up to a limit. Those marked `quiet` are passed over."""

_POLL_SECONDS = 0.25
_FIRST_PAUSE = 0.5
_BATCH = 200


class Undelivered(Exception):
    """Its text is fit for a log: it holds no secret."""


@dataclass
class Outlet:
    name: str
    store: Store
    feed: Feed
    send: Callable[[Item], Awaitable[None]]
    """Returns once the receiver has the item; else raises `Undelivered`."""
    patience: float = 20
    """Seconds for one try."""
    longest_pause: float = 60

    def __post_init__(self) -> None:
        self._mark = f"outlet:{self.name}"
        self._lease = Lease(self._mark, timedelta(seconds=3 * self.patience))

    def begin(self) -> None:
        """A new outlet starts at the present, and does not send the plant's history."""
        with self.store.writing() as connection:
            begin_mark(connection, self._mark, last_seq(connection))

    async def run(self) -> NoReturn:
        pause, trouble = _FIRST_PAUSE, None
        while True:
            try:
                await self.flush()
            except Exception as error:
                # Any other error's text could quote the address, with its secret.
                known = isinstance(error, Undelivered | StoreError)
                cause = str(error) if known else type(error).__name__
                if cause != trouble:
                    log.warning("The outlet %s cannot send: %s. Trying again", self.name, cause)
                trouble = cause
                await asyncio.sleep(random.uniform(pause / 2, pause))
                pause = min(2 * pause, self.longest_pause)
            else:
                if trouble:
                    log.info("The outlet %s has stopped failing", self.name)
                pause, trouble = _FIRST_PAUSE, None
                await asyncio.sleep(_POLL_SECONDS)

    async def flush(self) -> None:
        """Send all that waits, unless another worker is at it."""
        if not await asyncio.to_thread(self._waiting):
            return
        sent = 0
        try:
            while item := await asyncio.to_thread(self._advance, sent):
                if not item.get("quiet"):
                    await self._try(item)
                sent = item["seq"]
        finally:
            await asyncio.to_thread(self._leave, sent)

    async def _try(self, item: Item) -> None:
        try:
            async with asyncio.timeout(self.patience):
                await self.send(item)
        except TimeoutError:
            raise Undelivered(f"no answer in {self.patience:g} s") from None

    def _waiting(self) -> bool:
        with self.store.reading() as connection:
            return bool(self.feed(connection, read_mark(connection, self._mark), 1))

    def _advance(self, sent: int) -> Item | None:
        """Record what was sent, and claim the next item or a whole run of quiet ones."""
        with self.store.writing() as connection:
            mark = self._record(connection, sent)
            if not self._lease.take(connection, datetime.now(UTC)):
                return None
            items = self.feed(connection, mark, _BATCH)
        return next((item for item in items if not item.get("quiet")), items[-1] if items else None)

    def _leave(self, sent: int) -> None:
        with self.store.writing() as connection:
            self._record(connection, sent)
            self._lease.release(connection)

    def _record(self, connection: Connection, sent: int) -> int:
        mark = read_mark(connection, self._mark)
        if sent > mark:
            set_mark(connection, self._mark, sent)
        return max(mark, sent)
