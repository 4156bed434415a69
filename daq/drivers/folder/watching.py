"""Reading each complete file, and shelving it once its readings are in the outbox."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator, Sequence
from contextlib import aclosing, asynccontextmanager
from itertools import islice
from pathlib import Path

from daq.drivers.folder.inbox import Folder, Inbox
from daq.drivers.folder.rows import file_frames
from daq.drivers.protocol import Frame, Meaning

_BATCH = 500
_LONGEST_PAUSE = 1.0


class FolderDriver:
    hookup = Folder

    @asynccontextmanager
    async def connect(self, hookups: Sequence[Folder]) -> AsyncIterator[AsyncIterator[Frame]]:
        # The folder may be a slow network share, so threads touch it.
        inbox = await asyncio.to_thread(Inbox, hookups[0])
        async with aclosing(_frames(inbox, hookups[0])) as frames:
            yield frames


async def _frames(inbox: Inbox, folder: Folder) -> AsyncGenerator[Frame]:
    while True:
        for path in await asyncio.to_thread(inbox.complete):
            try:
                claimed = await asyncio.to_thread(inbox.claim, path)
            except PermissionError:
                yield Frame(Meaning.FAULT, text=f"{path.name} is in use, or may not be moved")
                continue
            if claimed:
                async for frame in _read(inbox, claimed, folder):
                    yield frame
        await asyncio.sleep(min(folder.settle / 2, _LONGEST_PAUSE))


async def _read(inbox: Inbox, claimed: Path, folder: Folder) -> AsyncIterator[Frame]:
    frames = file_frames(claimed, folder.options)
    problems = []
    while batch := await asyncio.to_thread(lambda: list(islice(frames, _BATCH))):
        for frame in batch:
            if frame.meaning is Meaning.FAULT:
                problems.append(frame.text)
            yield frame
        yield Frame(Meaning.CHECKPOINT)
    shelved = await asyncio.to_thread(_shelve, inbox, claimed, problems)
    if problems:
        yield Frame(Meaning.FAULT, text=f"not all of {claimed.name} was read: see {shelved.parent}")


def _shelve(inbox: Inbox, claimed: Path, problems: list[str]) -> Path:
    shelved = inbox.shelf(claimed, "failed" if problems else "done")
    if problems:
        report = "".join(f"{problem}\n" for problem in problems)
        Path(f"{shelved}.problems.txt").write_text(report, "utf-8", "backslashreplace")
    return claimed.rename(shelved)
