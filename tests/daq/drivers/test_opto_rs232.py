import asyncio
from decimal import Decimal

import serial

from daq.drivers.opto_rs232 import DRIVER, OptoPort, parse
from daq.drivers.protocol import Meaning


def test_mahr_features_on_one_line_are_taken_all_or_none():
    port = OptoPort(port="COM3")
    frames = parse(b"1 +009.03 mm >;2 -012.50 um;3 ERR6", port)
    assert [frame.value for frame in frames] == [Decimal("9.03"), Decimal("-0.0125"), None]
    assert [frame.channel for frame in frames] == [1, 2, 3]
    assert [f.meaning for f in parse(b"1 +009.03 mm;2 -01", port)] == [Meaning.UNREADABLE]


async def test_a_port_without_modem_lines_is_asked_by_question_mark(terminal):
    async with DRIVER.connect(
        [OptoPort(port=str(terminal.port), poll=60, request="dtr")]
    ) as frames:
        frame = asyncio.create_task(anext(frames))
        assert await asyncio.to_thread(terminal.receive, 2) == b"?\r"
        terminal.send(b"+009.026\r")
        assert (await frame).value == Decimal("9.026")


async def test_the_plug_is_powered_and_asked_by_a_drop_of_dtr(terminal, monkeypatch):
    levels = []

    def dtr_changed(line):
        levels.append((line.dtr, line.rts))
        if levels[-2:] == [(False, False), (True, False)]:
            terminal.send(b"+009.026\r")

    monkeypatch.setattr(serial.Serial, "_update_dtr_state", dtr_changed)
    monkeypatch.setattr(serial.Serial, "_update_rts_state", lambda line: None)
    port = OptoPort(port=str(terminal.port), poll=60, request="dtr", rts=False)
    async with DRIVER.connect([port]) as frames:
        assert levels[-1][0]
        assert (await anext(frames)).value == Decimal("9.026")
