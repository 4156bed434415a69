"""Showing what instruments send, without taking it as readings."""

import asyncio
from collections.abc import AsyncGenerator, Callable, Sequence
from contextlib import aclosing

from serial.tools.list_ports import comports

from daq.collector.checkup import Finding
from daq.collector.listener import failure
from daq.collector.station import Instrument
from daq.drivers import DRIVERS, interpret
from daq.drivers.lines import LineDriver, Splitter
from daq.drivers.port import Port, open_port
from daq.drivers.protocol import Frame, Meaning

_MOST_SHOWN = 20


def serial_ports() -> list[str]:
    """As the system lists them. None is opened."""
    return [f"{port.device}  {port.description}" for port in sorted(comports())]


async def hear_port(port: Port, seconds: float, show: Callable[[str], None]) -> Finding:
    """For a port whose driver is not known yet."""

    async def lines() -> AsyncGenerator[tuple[str, bool] | None]:
        async with open_port(port) as (reader, _):
            yield None
            splitter = Splitter()
            while data := await reader.read(4096):
                for line in splitter.feed(data):
                    meanings = _other_meanings(line)
                    yield f"{_raw(line)}  {meanings or 'no driver reads this'}", bool(meanings)
        raise OSError("the other end closed the port")

    return await _hear(port.source, lines(), seconds, show)


async def hear_instruments(
    instruments: Sequence[Instrument], seconds: float, show: Callable[[str], None]
) -> Finding:
    """For those that share one source."""
    name = instruments[0].driver
    driver = DRIVERS[name]

    async def lines() -> AsyncGenerator[tuple[str, bool] | None]:
        async with driver.connect([instrument.hookup for instrument in instruments]) as frames:
            yield None
            async for frame in frames:
                if frame.meaning is Meaning.CHECKPOINT:
                    return  # going on would have the driver forget readings that nobody stored
                others = isinstance(driver, LineDriver) and _other_meanings(frame.raw, but=name)
                raw = f"{_raw(frame.raw)}  " if frame.raw else ""
                line = f"{raw}{name}: {_meaning(frame)}"
                sound = frame.meaning not in (Meaning.UNREADABLE, Meaning.FAULT)
                yield f"{line} | {others}" if others else line, sound

    return await _hear(instruments[0].hookup.source, lines(), seconds, show)


async def _hear(
    source: str,
    lines: AsyncGenerator[tuple[str, bool] | None],
    seconds: float,
    show: Callable[[str], None],
) -> Finding:
    """`lines` gives None once the source is open, then each frame's line and if it is sound."""
    heard: list[bool] = []
    patience = asyncio.timeout(None)
    try:
        async with aclosing(lines), patience:
            async for line in lines:
                if line is None:
                    show(f"{source}: listening for {seconds:g} s; nothing is stored")
                    patience.reschedule(asyncio.get_running_loop().time() + seconds)
                    continue
                show(f"{source}: {line[0]}")
                heard.append(line[1])
                if len(heard) == _MOST_SHOWN:
                    break
    except Exception as error:
        if not patience.expired():
            return Finding(source, False, failure(error))
    if not heard:
        return Finding(source, True, "it opens, but nothing came: press the gauge's data button")
    return Finding(source, any(heard), f"{sum(heard)} of {len(heard)} frames were sound")


def _raw(line: bytes) -> str:
    return ascii(line.decode("latin-1"))


def _other_meanings(line: bytes, but: str | None = None) -> str:
    return " | ".join(
        f"{name}: {_meaning(frame)}"
        for name, frames in interpret(line).items()
        for frame in frames
        if name != but and frame.meaning is not Meaning.UNREADABLE
    )


def _meaning(frame: Frame) -> str:
    channel = None if frame.channel is None else f"on channel {frame.channel}"
    fields = (f"{name}={value}" for name, value in frame.fields.items())
    words = (frame.meaning, frame.value, frame.unit, *fields, channel)
    told = " ".join(str(word) for word in words if word is not None)
    return f"{told} ({frame.text})" if frame.text else told
