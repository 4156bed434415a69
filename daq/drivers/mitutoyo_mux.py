"""Mitutoyo MUX-10, DMX, IT-007R and IT-016U. Their frames carry no unit."""

import re
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from daq.drivers.lines import LineDriver, PolledPort
from daq.drivers.protocol import Frame, Meaning, unreadable

_READING = re.compile(rb"0(\d)A([+-](?=.{8}\Z)\d+\.\d+)")
_FAULT = re.compile(rb"9(\d)([12])")
_FAULTS = {
    b"1": "no data from the gauge; is it switched on and plugged in?",
    b"2": "the gauge's data is in the wrong format",
}


class MuxPort(PolledPort):
    channel: Annotated[int, Field(ge=1, le=9)] = 1


def parse(line: bytes, _port: MuxPort) -> list[Frame]:
    if match := _READING.fullmatch(line):
        return [Frame(Meaning.READING, line, int(match[1]), Decimal(match[2].decode()))]
    if match := _FAULT.fullmatch(line):
        return [Frame(Meaning.FAULT, line, int(match[1]), text=_FAULTS[match[2]])]
    return [unreadable(line)]


def request(port: MuxPort) -> bytes:
    return b"%d\r" % port.channel


DRIVER = LineDriver(MuxPort, parse, request)
