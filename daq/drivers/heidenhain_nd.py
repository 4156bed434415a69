"""Heidenhain ND displays."""

import re
from decimal import Decimal

from daq.drivers.lines import LineDriver, PolledPort
from daq.drivers.protocol import Frame, Meaning, unreadable

# Sign, ten characters of number, a space, then the unit, sorting and series marks.
_FRAME = re.compile(rb'([+-])(?=.{14}\Z) *(\d+\.\d+) ([ "?])[ <=>?][ A-Z]')


class HeidenhainPort(PolledPort):
    framing: str = "7E2"
    xonxoff: bool = True
    channel: None = None


def parse(line: bytes, _port: HeidenhainPort) -> list[Frame]:
    match = _FRAME.fullmatch(line)
    if not match:
        return [unreadable(line)]
    sign, number, unit = match.groups()
    if unit == b"?":
        return [Frame(Meaning.FAULT, line, text="the display reports a fault; check its encoder")]
    value = Decimal((sign + number).decode())
    return [Frame(Meaning.READING, line, value=value, unit="mm" if unit == b" " else "in")]


DRIVER = LineDriver(HeidenhainPort, parse, lambda _port: b"\x02")
