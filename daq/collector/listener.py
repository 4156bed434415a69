"""Listening to the instruments on one source, and opening it again when it is lost."""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable, Mapping, Sequence
from typing import NoReturn

from daq.collector.station import Instrument
from daq.drivers import DRIVERS
from daq.drivers.protocol import Frame, Meaning

log = logging.getLogger(__name__)

_FIRST_PAUSE = 0.1
_LONGEST_PAUSE = 3.0
# The same complaint is not printed again within this many seconds, unless a reading came between.
_QUIET_SECONDS = 30


class Listener:
    def __init__(
        self,
        instruments: Sequence[Instrument],
        take: Callable[[Mapping[str, object]], Awaitable[object]],
    ) -> None:
        self._driver = DRIVERS[instruments[0].driver]
        self._source = instruments[0].hookup.source
        self._instruments = {instrument.hookup.channel: instrument for instrument in instruments}
        self._take = take
        self._connected = False
        self._faults: dict[int | None, str] = {}
        self._said: dict[tuple[int | None, str], float] = {}

    def status(self) -> list[dict[str, object]]:
        return [
            {
                "driver": instrument.driver,
                "source": self._source,
                "channel": channel,
                "connected": self._connected,
                "fault": self._faults.get(channel) or self._faults.get(None),
            }
            for channel, instrument in self._instruments.items()
        ]

    async def run(self) -> NoReturn:
        hookups = [instrument.hookup for instrument in self._instruments.values()]
        pause = _FIRST_PAUSE
        while True:
            began = time.monotonic()
            try:
                async with self._driver.connect(hookups) as frames:
                    self._connected, self._faults = True, {}
                    log.info("%s: listening", self._source)
                    async for frame in frames:
                        await self._hear(frame)
            except OSError as error:
                cause = error.strerror or str(error)
                if self._faults.get(None) != cause:
                    log.warning("%s: %s; trying again until it opens", self._source, cause)
                self._faults = {None: cause}
            self._connected = False
            lasted = time.monotonic() - began > _LONGEST_PAUSE
            pause = _FIRST_PAUSE if lasted else min(2 * pause, _LONGEST_PAUSE)
            await asyncio.sleep(pause)

    async def _hear(self, frame: Frame) -> None:
        if frame.meaning in (Meaning.FAULT, Meaning.UNREADABLE):
            self._faults[frame.channel] = frame.text
        if frame.meaning is not Meaning.READING:
            self._complain(frame)
        elif instrument := self._instruments.get(frame.channel):
            await self._take(instrument.form.fill(frame))
            for channel in (frame.channel, None):
                self._faults.pop(channel, None)
            self._said = {
                key: at for key, at in self._said.items() if key[0] not in (frame.channel, None)
            }
        else:
            self._say(frame, "reading not taken: the station file has no such channel")

    def _complain(self, frame: Frame) -> None:
        last = self._said.get((frame.channel, frame.text))
        if last is None or time.monotonic() - last > _QUIET_SECONDS:
            self._said[frame.channel, frame.text] = time.monotonic()
            self._say(frame, frame.text)

    def _say(self, frame: Frame, text: str) -> None:
        channel = "" if frame.channel is None else f" channel {frame.channel}"
        raw = f" (received {frame.raw[:40].decode('latin-1')!a})" if frame.raw else ""
        log.warning("%s%s: %s%s", self._source, channel, text, raw)
