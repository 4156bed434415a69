"""The embedded broker's two ends of a connection, which keep any one client from filling memory."""

import asyncio
import time
from collections.abc import Callable

from amqtt.adapters import StreamReaderAdapter, StreamWriterAdapter

LARGEST_PACKET = 16 * 2**20
_CONNECT_SECONDS = 30
_LAGGING_BYTES = 4 * 2**20
_UNREAD_BYTES = 2 * LARGEST_PACKET
_GRACE_SECONDS = 2.0


class PacedReader(StreamReaderAdapter):
    def __init__(self, reader: asyncio.StreamReader) -> None:
        super().__init__(reader)
        self.must_wait: Callable[[], bool] = lambda: False
        self.patience: float | None = _CONNECT_SECONDS

    async def read(self, n: int = -1) -> bytes:
        if n > LARGEST_PACKET:
            raise ConnectionAbortedError("the packet is too large")
        if n == 1:  # in a packet's header: let the packet before it be handled first
            await asyncio.sleep(0)
            while self.must_wait():  # noqa: ASYNC110
                await asyncio.sleep(0.02)
        try:
            async with asyncio.timeout(self.patience):
                return await super().read(n)
        except TimeoutError:
            raise ConnectionAbortedError("the client fell silent") from None


class Laggards:
    """Subscribers that are behind. Publishers wait for each a moment, and then go on without it."""

    def __init__(self) -> None:
        self._since: dict[asyncio.WriteTransport, float] = {}

    def note(self, transport: asyncio.WriteTransport) -> None:
        unread = transport.get_write_buffer_size()
        if unread > _UNREAD_BYTES:
            transport.abort()
        elif unread > _LAGGING_BYTES:
            self._since.setdefault(transport, time.monotonic())

    def worth_waiting_for(self) -> bool:
        self._since = {
            transport: since
            for transport, since in self._since.items()
            if not transport.is_closing() and transport.get_write_buffer_size() > _LAGGING_BYTES
        }
        return any(time.monotonic() - since < _GRACE_SECONDS for since in self._since.values())


class WatchedWriter(StreamWriterAdapter):
    def __init__(self, writer: asyncio.StreamWriter, laggards: Laggards) -> None:
        super().__init__(writer)
        self._laggards = laggards

    async def drain(self) -> None:
        # Waiting here would leave a task with its message for each one that is not read.
        if self._writer.transport.is_closing():
            raise ConnectionResetError
        self._laggards.note(self._writer.transport)
