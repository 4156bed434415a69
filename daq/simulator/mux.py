"""A simulated Mitutoyo multiplexer behind a serial device server, on loopback."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager


class SimulatedMux:
    def __init__(self) -> None:
        self.port = ""
        self._lines: list[asyncio.StreamWriter] = []
        self._plugged_in = asyncio.Event()

    async def press(self, length: float) -> None:
        """Press the data button of the gauge on channel 1."""
        await self._plugged_in.wait()
        self._lines = [line for line in self._lines if not line.is_closing()]
        for line in self._lines:
            line.write(f"01A{length:+09}\r".encode())

    def _plug_in(self, _: asyncio.StreamReader, line: asyncio.StreamWriter) -> None:
        self._lines.append(line)
        self._plugged_in.set()

    @classmethod
    @asynccontextmanager
    async def serve(cls) -> AsyncIterator["SimulatedMux"]:
        mux = cls()
        async with await asyncio.start_server(mux._plug_in, "127.0.0.1", 0) as server:
            mux.port = f"socket://127.0.0.1:{server.sockets[0].getsockname()[1]}"
            try:
                yield mux
            finally:
                for line in mux._lines:
                    line.close()
