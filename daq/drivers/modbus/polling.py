"""Watching the counters of the devices on one connection."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator, Sequence
from contextlib import aclosing, asynccontextmanager
from decimal import Decimal

from daq.drivers.modbus.cycles import cycle_frames
from daq.drivers.modbus.link import DeviceError, Link, Silence
from daq.drivers.modbus.memory import Memory, recall, remember
from daq.drivers.modbus.registers import ModbusPort
from daq.drivers.port import open_port
from daq.drivers.protocol import Frame, Meaning

_STEADY_TRIES = 5
# A silent device holds up its line for a whole timeout, so it is asked less often.
_SILENT_PAUSE = 5.0


class ModbusDriver:
    hookup = ModbusPort

    @asynccontextmanager
    async def connect(self, hookups: Sequence[ModbusPort]) -> AsyncIterator[AsyncIterator[Frame]]:
        async with open_port(hookups[0]) as streams:
            link = Link(streams, hookups[0])
            async with aclosing(_frames([_Watch(link, port) for port in hookups])) as frames:
                yield frames


class _Watch:
    """One counter and the results that go with it."""

    def __init__(self, link: Link, port: ModbusPort) -> None:
        self.port = port
        self.due = 0.0
        self.silent = False
        self._link = link
        self._memory: Memory | None = None
        self._fault: str | None = None

    async def resume(self) -> list[Frame]:
        """What an earlier run took, but may not have saved."""
        try:
            self._memory = await asyncio.to_thread(recall, self.port.memory)
        except ValueError:
            return self.trouble(f"{self.port.memory} is damaged: parts may have been missed")
        return list(self._memory.unsaved) if self._memory else []

    async def look(self) -> list[Frame]:
        numbers = await self._steady_numbers()
        if numbers.get("busy"):
            return []
        counter = int(numbers["counter"])
        if self._memory is None:
            await self._keep(Memory(counter))
            text = f"counting from {counter}; the next part is the first reading"
            return [Frame(Meaning.NOTICE, channel=self.port.channel, text=text)]
        if counter == self._memory.counter:
            code = numbers.get("fault")
            return self.trouble(f"fault code {code}" if code else None)
        frames = cycle_frames(self.port, self._memory.counter, numbers)
        await self._keep(Memory(counter, tuple(frames)))
        return frames

    def trouble(self, text: str | None) -> list[Frame]:
        """A fault, when it begins."""
        known, self._fault = self._fault, text
        if text is None or text == known:
            return []
        return [Frame(Meaning.FAULT, channel=self.port.channel, text=text)]

    @property
    def unsaved(self) -> bool:
        return bool(self._memory and self._memory.unsaved)

    async def saved(self) -> None:
        assert self._memory
        await self._keep(Memory(self._memory.counter))

    async def _keep(self, memory: Memory) -> None:
        await asyncio.to_thread(remember, self.port.memory, memory)
        self._memory = memory

    async def _steady_numbers(self) -> dict[str, Decimal]:
        """A new part counts once two passes agree, so that no reading mixes two parts."""
        port = self.port
        places = [place for register in port.registers.values() for place in register.places()]
        earlier = None
        for _ in range(_STEADY_TRIES):
            words = await self._link.read(port.device, places)
            numbers = port.numbers(words)
            if numbers.get("busy") or (self._memory and numbers["counter"] == self._memory.counter):
                return numbers
            if words == earlier:
                # The counter may have been read before the results in both passes.
                counter = await self._link.read(port.device, port.registers["counter"].places())
                if counter.items() <= words.items():
                    return numbers
            earlier = words
        raise DeviceError("the results keep changing; the device must hold them between parts")


async def _frames(watches: list[_Watch]) -> AsyncGenerator[Frame]:
    clock = asyncio.get_running_loop().time
    resuming = list(watches)
    while True:
        if resuming:
            watch = resuming.pop()
            frames = await watch.resume()
        else:
            watch = min(watches, key=lambda each: each.due)
            await asyncio.sleep(watch.due - clock())
            try:
                frames, watch.silent = await watch.look(), False
            except DeviceError as error:
                watch.silent = isinstance(error, Silence)
                if all(each.silent for each in watches):
                    raise OSError(str(error)) from None
                frames = watch.trouble(str(error))
            watch.due = clock() + (_SILENT_PAUSE if watch.silent else watch.port.poll)
        for frame in frames:
            yield frame
        if watch.unsaved:
            yield Frame(Meaning.CHECKPOINT)
            await watch.saved()
