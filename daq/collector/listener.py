"""Listening to the instruments on one source, and opening it again when it is lost."""

import asyncio
import logging
import time
from collections.abc import Sequence
from typing import NoReturn, Protocol

from daq.collector.station import Instrument
from daq.drivers import DRIVERS
from daq.drivers.protocol import Frame, Meaning
from standards.wording import one_line

log = logging.getLogger(__name__)

_FIRST_PAUSE = 0.1
_LONGEST_PAUSE = 3.0
# The same complaint is not printed again within this many seconds, unless a reading came between.
_QUIET_SECONDS = 30
_MOST_COMPLAINTS = 100
# No instrument says that its battery is good again, so a notice has to lapse.
_NOTICE_SECONDS = 3600


class Desk(Protocol):
    """Where a listener hands in what it hears."""

    async def gauged(self, instrument: Instrument, frame: Frame) -> None: ...

    async def strayed(self, source: str, frame: Frame) -> None:
        """A value on a channel that the station file lacks."""

    async def cancelled(self, instrument: Instrument) -> bool:
        """Whether there was a reading to void."""

    async def saved(self) -> None:
        """Wait until all that was handed in is in the outbox."""


class Listener:
    def __init__(self, instruments: Sequence[Instrument], desk: Desk) -> None:
        self._driver = DRIVERS[instruments[0].driver]
        self._source = instruments[0].hookup.source
        self._sends_every_channel = instruments[0].hookup.sends_every_channel
        self._instruments = {instrument.hookup.channel: instrument for instrument in instruments}
        self._desk = desk
        self._connected = False
        self._faults: dict[int | None, str] = {}
        self._notices: dict[int | None, tuple[str, float]] = {}
        self._said: dict[tuple[int | None, str], float] = {}

    def status(self) -> list[dict[str, object]]:
        now = time.monotonic()
        notices = {channel: text for channel, (text, end) in self._notices.items() if now < end}
        return [
            {
                "driver": instrument.driver,
                "source": self._source,
                "channel": channel,
                "connected": self._connected,
                "fault": self._faults.get(channel) or self._faults.get(None),
                "notice": notices.get(channel) or notices.get(None),
            }
            for channel, instrument in self._instruments.items()
        ]

    async def run(self) -> NoReturn:
        pause = _FIRST_PAUSE
        while True:
            began = time.monotonic()
            try:
                await self._listen()
            except Exception as error:  # whatever one driver does, the others must go on
                cause = failure(error)
                if self._faults.get(None) != cause:
                    log.warning("%s: %s; trying again until it opens", self._source, cause)
                self._faults = {None: cause}
            self._connected = False
            lasted = time.monotonic() - began > _LONGEST_PAUSE
            pause = _FIRST_PAUSE if lasted else min(2 * pause, _LONGEST_PAUSE)
            await asyncio.sleep(pause)

    async def _listen(self) -> None:
        hookups = [instrument.hookup for instrument in self._instruments.values()]
        async with self._driver.connect(hookups) as frames:
            self._connected, self._faults = True, {}
            log.info("%s: listening", self._source)
            async for frame in frames:
                await self._hear(frame)
                await asyncio.sleep(0)  # a babbling source never has to wait for its next frame

    async def _hear(self, frame: Frame) -> None:
        instrument = self._instruments.get(frame.channel)
        if frame.meaning is Meaning.CHECKPOINT:
            await self._desk.saved()
        elif frame.meaning not in (Meaning.READING, Meaning.CANCEL):
            if frame.meaning is Meaning.NOTICE:
                self._notices[frame.channel] = frame.text, time.monotonic() + _NOTICE_SECONDS
            else:
                self._faults[frame.channel] = frame.text
            self._complain(frame)
        elif not instrument:
            self._say(frame, f"{frame.meaning} not scored: the station file has no such channel")
            if frame.meaning is Meaning.READING and not self._sends_every_channel:
                await self._desk.strayed(self._source, frame)
        elif frame.meaning is Meaning.CANCEL:
            if not await self._desk.cancelled(instrument):
                self._say(frame, "there is no reading to cancel")
        else:
            await self._desk.gauged(instrument, frame)
            for channel in (frame.channel, None):
                self._faults.pop(channel, None)
            self._said = {
                key: at for key, at in self._said.items() if key[0] not in (frame.channel, None)
            }

    def _complain(self, frame: Frame) -> None:
        now = time.monotonic()
        self._said = {key: at for key, at in self._said.items() if now - at < _QUIET_SECONDS}
        if (frame.channel, frame.text) not in self._said and len(self._said) < _MOST_COMPLAINTS:
            self._said[frame.channel, frame.text] = now
            self._say(frame, frame.text)

    def _say(self, frame: Frame, text: str) -> None:
        channel = "" if frame.channel is None else f" channel {frame.channel}"
        raw = f" (received {frame.raw[:40].decode('latin-1')!a})" if frame.raw else ""
        log.warning("%s%s: %s%s", self._source, channel, one_line(text), raw)


def failure(error: Exception) -> str:
    """Why a driver stopped."""
    if isinstance(error, OSError):
        return one_line(error.strerror or str(error))
    return one_line(f"the driver failed with {type(error).__name__}: {error}")
