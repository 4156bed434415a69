"""Mitutoyo's U-WAVE receiver. Each transmitter has a channel, and sends by its button."""

import re
from decimal import Decimal
from typing import Annotated

from pydantic import Field, field_validator

from daq.drivers.lines import LineDriver, PolledPort
from daq.drivers.protocol import Frame, LengthUnit, Meaning, unreadable

_READING = re.compile(rb"DT1\d\d(\d\d)([+-](?=.{12}\Z)\d+\.\d+)([MI0])")
_STATUS = re.compile(rb"ST1[\dF]{2}(?:(\d\d)|FF)[\dF]{9,10}(\d\d)")
_INFORMATION = re.compile(rb"TI1\d(\d\d)[\dF]{15}|[TR]I1[\dA-F]{10,}")
_UNITS: dict[bytes, LengthUnit] = {b"M": "mm", b"I": "in"}
_STATUSES = {
    b"00": (Meaning.NOTICE, "battery low"),
    b"01": (Meaning.FAULT, "the gauge does not answer its transmitter; is it switched on?"),
    b"03": (Meaning.FAULT, "readings were lost on the air; gauge the last part again"),
    b"04": (Meaning.FAULT, "the transmitter is disconnected"),
    b"50": (Meaning.FAULT, "the receiver got a bad request"),
    b"51": (Meaning.NOTICE, "the search for transmitters has ended"),
    b"99": (Meaning.CANCEL, "cancel the last reading"),
}


class UwavePort(PolledPort):
    baud: Annotated[int, Field(ge=50, le=4_000_000)] = 57600
    channel: Annotated[int, Field(ge=0, le=99)] = 0

    @field_validator("poll")
    @classmethod
    def _button_only(cls, _poll: float | None) -> None:
        raise ValueError("this driver takes readings by the transmitter's button only")


def parse(line: bytes, _port: UwavePort) -> list[Frame]:
    if match := _READING.fullmatch(line):
        value = Decimal(match[2].decode())
        return [Frame(Meaning.READING, line, int(match[1]), value, unit=_UNITS.get(match[3]))]
    if match := _STATUS.fullmatch(line):
        meaning, text = _STATUSES.get(match[2], (Meaning.FAULT, f"status {match[2].decode()}"))
    elif match := _INFORMATION.fullmatch(line):
        meaning, text = Meaning.NOTICE, "information about a transmitter or the receiver"
    else:
        return [unreadable(line)]
    return [Frame(meaning, line, int(match[1]) if match[1] else None, text=text)]


DRIVER = LineDriver(UwavePort, parse, lambda _port: b"")
