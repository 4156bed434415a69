"""An adapter that forwards the 13 digits of a Digimatic port as hexadecimal text."""

import re
from decimal import Decimal

from daq.drivers.lines import AskedPort, LineDriver
from daq.drivers.protocol import Frame, Meaning, unreadable

_READING = re.compile(rb"[Ff]{4}([08])(\d{6})([0-5])([0-7])")
# Beyond 1, the digit also holds the gauge's own verdict, which is not ours.
_MILLIMETRES = b"0234"


class DigimaticPort(AskedPort):
    channel: None = None


def parse(line: bytes, _port: DigimaticPort) -> list[Frame]:
    match = _READING.fullmatch(line)
    if not match:
        return [unreadable(line)]
    sign, digits, decimals, unit = match.groups()
    value = Decimal(int(digits) * (-1 if sign == b"8" else 1)).scaleb(-int(decimals))
    return [Frame(Meaning.READING, line, value=value, unit="mm" if unit in _MILLIMETRES else "in")]


DRIVER = LineDriver(DigimaticPort, parse, DigimaticPort.asking)
