"""The driver for any instrument that sends a line for each frame, unasked or when polled."""

import asyncio
import math
from collections.abc import AsyncGenerator, AsyncIterator, Callable, Sequence
from contextlib import aclosing, asynccontextmanager
from dataclasses import dataclass
from typing import Annotated, Generic, Self, TypeVar

from pydantic import Field, model_validator

from daq.drivers.port import Port, Streams, open_port, pulse_dtr, receive
from daq.drivers.protocol import Frame, Meaning

# Longer than any instrument's frame, so a line cut to this length is never a reading.
LONGEST_LINE = 256
# A multiplexer needs this many seconds to ask its gauge and answer.
REQUEST_GAP = 1.0


class PolledPort(Port):
    poll: Annotated[float, Field(ge=REQUEST_GAP)] | None = None

    @property
    def asks_by_dtr(self) -> bool:
        return False

    def tidy(self, data: bytes) -> bytes:
        """Without the flow control that a device server passes on."""
        return data.translate(None, b"\x11\x13") if self.xonxoff else data


class AskedPort(PolledPort):
    """For an instrument whose request the station file spells out."""

    request: Annotated[str, Field(pattern=r"^[\x00-\xff]+$")] | None = None

    @model_validator(mode="after")
    def _can_ask(self) -> Self:
        if self.poll and not self.request:
            raise ValueError('poll needs the request to send, like request = "R\\r"')
        return self

    def conflict(self, other: Self) -> str | None:
        if self.poll and other.poll and self.request == other.request:
            return "both poll with one request, which would take each reading twice"
        return super().conflict(other)

    def asking(self) -> bytes:
        return (self.request or "").encode("latin-1")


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
                for line in splitter.feed(hookups[0].tidy(await receive(reader, until=turn))):
                    unanswered = None
                    for frame in self.parse(line, hookups[0]):
                        yield frame
            elif unanswered:
                yield Frame(Meaning.FAULT, channel=unanswered.channel, text="no answer to a poll")
                unanswered = None
            else:
                unanswered = min(due, key=due.__getitem__)
                if not (unanswered.asks_by_dtr and await pulse_dtr(writer)):
                    writer.write(self.request(unanswered))
                due[unanswered] = clock() + (unanswered.poll or 0)
                line_free = clock() + REQUEST_GAP
