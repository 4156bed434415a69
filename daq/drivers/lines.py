"""The driver for any instrument that sends a line for each frame, unasked or when polled."""

import asyncio
import math
from collections.abc import AsyncGenerator, AsyncIterator, Callable, Sequence
from contextlib import aclosing, asynccontextmanager
from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from pydantic import Field

from daq.drivers.port import Port, Streams, open_port
from daq.drivers.protocol import Frame, Meaning

# Longer than any instrument's frame, so a line cut to this length is never a reading.
LONGEST_LINE = 256
# A multiplexer needs this many seconds to ask its gauge and answer.
REQUEST_GAP = 1.0


class PolledPort(Port):
    poll: Annotated[float, Field(ge=REQUEST_GAP)] | None = None


P = TypeVar("P", bound=PolledPort)


class Splitter:
    """Cuts bytes into lines at CR or LF, however they arrive."""

    def __init__(self) -> None:
        self._line = b""

    def feed(self, data: bytes) -> list[bytes]:
        lines = []
        for piece in data.splitlines(keepends=True):
            given = len(self._line) == LONGEST_LINE
            ended = piece.endswith((b"\r", b"\n"))
            line = (self._line + piece.rstrip(b"\r\n"))[:LONGEST_LINE]
            # A wrong baud rate may never produce a line end, and should still be seen.
            if line and not given and (ended or len(line) == LONGEST_LINE):
                lines.append(line)
            self._line = b"" if ended else line
        return lines


@dataclass(frozen=True)
class LineDriver(Generic[P]):
    hookup: type[P]
    parse: Callable[[bytes, P], Sequence[Frame]]
    request: Callable[[P], bytes]

    @asynccontextmanager
    async def connect(self, hookups: Sequence[P]) -> AsyncIterator[AsyncIterator[Frame]]:
        async with (
            open_port(hookups[0]) as streams,
            aclosing(self._frames(streams, hookups)) as frames,
        ):
            yield frames

    async def _frames(self, streams: Streams, hookups: Sequence[P]) -> AsyncGenerator[Frame]:
        reader, writer = streams
        clock = asyncio.get_running_loop().time
        splitter = Splitter()
        due = {hookup: clock() for hookup in hookups if hookup.poll}
        line_free = clock()
        unanswered: P | None = None
        while True:
            turn = line_free if unanswered else max(min(due.values(), default=math.inf), line_free)
            if clock() < turn:
                for line in splitter.feed(await _read(reader, until=turn)):
                    unanswered = None
                    for frame in self.parse(line, hookups[0]):
                        yield frame
            elif unanswered:
                yield Frame(Meaning.FAULT, channel=unanswered.channel, text="no answer to a poll")
                unanswered = None
            else:
                unanswered = min(due, key=due.__getitem__)
                writer.write(self.request(unanswered))
                due[unanswered] = clock() + (unanswered.poll or 0)
                line_free = clock() + REQUEST_GAP


async def _read(reader: asyncio.StreamReader, until: float) -> bytes:
    """The next bytes, or none if the time comes first."""
    patience = asyncio.timeout_at(until if until < math.inf else None)
    try:
        async with patience:
            data = await reader.read(4096)
    except OSError as error:
        if isinstance(error, TimeoutError) and patience.expired():
            return b""
        raise OSError("the port was unplugged or cut off") from error
    if not data:
        raise OSError("the other end closed the port")
    return data
