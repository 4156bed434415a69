"""Grouped commits: messages wait in a bounded queue for the one thread that stores them."""

import asyncio
import logging
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import chain, islice
from typing import NoReturn

from daq.message import MAX_BYTES
from db.errors import StoreError
from spc.service.entries import Entry, Message, entries_of
from spc.service.intake import Answer, Intake
from spc.service.meters import Meters

log = logging.getLogger(__name__)

_WAITING_MESSAGES = 500
_WAITING_BYTES = 16 * MAX_BYTES
_RETRY_SECONDS = 1.0

_Waiting = tuple[Message, asyncio.Future[list[Answer]]]


class Writer:
    def __init__(self, intake: Intake) -> None:
        self.intake = intake
        self.trouble: str | None = None
        """Why nothing can be stored just now."""
        self.meters = Meters()
        self._queue: asyncio.Queue[_Waiting] = asyncio.Queue(_WAITING_MESSAGES)
        self._bytes = 0
        self._room = asyncio.Event()

    async def submit(self, message: Message) -> asyncio.Future[list[Answer]]:
        """Wait for room. The futures are resolved in this order, each after its commit."""
        answers = asyncio.get_running_loop().create_future()
        while self._bytes > _WAITING_BYTES:
            self._room.clear()
            await self._room.wait()
        await self._queue.put((message, answers))
        self.meters.queued.inc()
        self._bytes += len(message.payload)
        return answers

    async def idle(self) -> None:
        """Wait until everything submitted is stored."""
        await self._queue.join()

    async def run(self) -> NoReturn:
        # A thread of its own: drawing and queries can fill the shared pool.
        with ThreadPoolExecutor(1, "intake") as thread:
            while True:
                group = await self._next_group()
                messages = [message for message, _ in group]
                self.meters.storing(messages)
                answers = await self._until_stored(thread, messages)
                self.meters.stored(messages, answers)
                for (_, future), answer in zip(group, answers, strict=True):
                    if not future.cancelled():
                        future.set_result(answer)
                    self._queue.task_done()

    async def _next_group(self) -> list[_Waiting]:
        """Whatever gathered during the last commit, so that a lone reading waits for nothing."""
        group = [await self._queue.get()]
        size = len(group[0][0].payload)
        while size < MAX_BYTES and not self._queue.empty():
            group.append(self._queue.get_nowait())
            size += len(group[-1][0].payload)
        self._bytes -= size
        self._room.set()
        return group

    async def _until_stored(
        self, thread: ThreadPoolExecutor, messages: list[Message]
    ) -> list[list[Answer]]:
        loop = asyncio.get_running_loop()
        # Split once: a commit that was reported as failed may have gone through,
        # and only the same ids make the second try a repeat.
        split: list[list[Entry]] = []

        def store() -> list[list[Answer]]:
            split[:] = split or map(entries_of, messages)
            return self._store(split)

        while True:
            try:
                answers = await loop.run_in_executor(thread, store)
            except StoreError as error:
                if self.trouble is None:
                    log.warning("Readings are waiting for the %s", error)
                self.trouble = str(error)
                await asyncio.sleep(_RETRY_SECONDS)
            else:
                if self.trouble:
                    log.info("The database is back")
                self.trouble = None
                return answers

    def _store(self, split: list[list[Entry]]) -> list[list[Answer]]:
        try:
            answers = iter(self.intake.take(list(chain.from_iterable(split))))
            return [list(islice(answers, len(entries))) for entries in split]
        except StoreError:
            raise
        except Exception:
            log.exception("A group of readings could not be stored; trying them one by one")
            return [[self._store_alone(entry) for entry in entries] for entries in split]

    def _store_alone(self, entry: Entry) -> Answer:
        """A fault of ours in one reading must stop neither its neighbours nor the service."""
        try:
            return self.intake.take([entry])[0]
        except StoreError:
            raise
        except Exception as error:
            problem = f"a fault in Pitchline kept it from being stored: {type(error).__name__}"
            return self.intake.take([replace(entry, problem=problem)])[0]
