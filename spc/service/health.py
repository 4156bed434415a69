"""Whether a reading could be taken in now, found out by asking, in bounded time."""

import asyncio
import threading
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from typing import Generic, TypeVar

from db.errors import StoreError
from db.sequence import last_seq
from spc.service.gateway import Gateway
from spc.service.writer import Writer

T = TypeVar("T")

PATIENCE = 3.0
_JUST_NOW = 1.0


class Probe(Generic[T]):
    """A question to a database that may hang. However many ask, it ties up one thread."""

    def __init__(self, question: Callable[[], T]) -> None:
        self._question = question
        self._answer: asyncio.Future[T] | None = None

    async def ask(self) -> T:
        """Raises StoreError."""
        if self._answer is None or self._answer.done():
            outcome: Future[T] = Future()
            threading.Thread(target=self._put, args=(outcome,), name="probe", daemon=True).start()
            self._answer = asyncio.wrap_future(outcome)
            self._answer.add_done_callback(lambda late: late.exception())  # nobody may be left
        answer = self._answer
        await asyncio.wait([answer], timeout=PATIENCE)
        if not answer.done():
            raise StoreError(f"database: locked, or no answer within {PATIENCE:g} s")
        return answer.result()

    def _put(self, outcome: Future[T]) -> None:
        try:
            outcome.set_result(self._question())
        except Exception as error:
            outcome.set_exception(error)


def troubles_of(writer: Writer, gateway: Gateway | None) -> Callable[[], Awaitable[dict[str, str]]]:
    """A check that gives what is wrong, by the name of the part that is down."""

    def try_database() -> None:
        # A lock stops only writers. While commits succeed, there is no need to queue for it.
        store = writer.intake.store
        proven = time.monotonic() - writer.meters.last_commit < _JUST_NOW
        with store.reading() if proven else store.writing() as connection:
            last_seq(connection)

    probe = Probe(try_database)

    async def database() -> str | None:
        try:
            await probe.ask()
        except StoreError as error:
            return str(error)
        return writer.trouble

    async def broker() -> str | None:
        return await gateway.check(PATIENCE) if gateway else None

    async def troubles() -> dict[str, str]:
        found = zip(("database", "broker"), await asyncio.gather(database(), broker()), strict=True)
        return {part: trouble for part, trouble in found if trouble}

    return troubles
