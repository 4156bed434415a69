"""Opto-RS232 gauges (Sylvac, TESA, IBR), and Mahr's frames with a feature and a unit."""

import re
from decimal import Decimal
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field

from daq.drivers.lines import LineDriver, PolledPort
from daq.drivers.protocol import Frame, Meaning, unreadable

_READING = re.compile(rb"[-+ ]\d{0,7}\.\d{1,7}")
_IDENTITY = re.compile(rb"[A-Z]{2}\d{3}(?:\.\d+)*")
_MAHR = re.compile(rb"([1-9]) (?:([-+]\d{1,7}\.\d{1,7}) (mm|um|inch|in)(?: [<=>]){0,2} ?|(ERR\d))")
_ERROR = re.compile(rb"ERR\d|OV")
_FAULTS = {
    b"ERR0": "sensor error",
    b"ERR1": "the gauge got a bad command",
    b"ERR2": "parity error; check the framing",
    b"ERR3": "out of range",
    b"ERR6": "the feature is switched off",
    b"OV": "out of range",
}


class OptoPort(PolledPort):
    sends_every_channel: ClassVar[bool] = True

    baud: Annotated[int, Field(ge=50, le=4_000_000)] = 4800
    framing: str = "7E2"
    channel: Annotated[int, Field(ge=1, le=9)] | None = None
    request: Literal["?", "dtr"] = "?"

    @property
    def asks_by_dtr(self) -> bool:
        return self.request == "dtr"

    def conflict(self, other: Self) -> str | None:
        if self.poll and other.poll:
            return "both have poll; one request is answered for every channel, so keep one"
        return super().conflict(other)


def parse(line: bytes, _port: OptoPort) -> list[Frame]:
    if _READING.fullmatch(line):
        return [Frame(Meaning.READING, line, value=Decimal(line.decode()))]
    if _ERROR.fullmatch(line):
        return [_fault(line, None, line)]
    if _IDENTITY.fullmatch(line):
        return [Frame(Meaning.NOTICE, line, text="the gauge was switched on")]
    features = [_MAHR.fullmatch(part.lstrip()) for part in line.removesuffix(b";").split(b";")]
    frames = [_feature(match) for match in features if match]
    whole = len({frame.channel for frame in frames}) == len(features)
    return frames if whole else [unreadable(line)]


def _feature(match: re.Match[bytes]) -> Frame:
    channel, number, unit, error = match.groups()
    if error:
        return _fault(match[0], int(channel), error)
    value = Decimal(number.decode()).scaleb(-3 if unit == b"um" else 0)
    inches = unit.startswith(b"in")
    return Frame(Meaning.READING, match[0], int(channel), value, unit="in" if inches else "mm")


def _fault(raw: bytes, channel: int | None, code: bytes) -> Frame:
    return Frame(Meaning.FAULT, raw, channel, text=_FAULTS.get(code, "the gauge reports an error"))


DRIVER = LineDriver(OptoPort, parse, lambda _port: b"?\r")
