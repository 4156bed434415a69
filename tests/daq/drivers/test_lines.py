import asyncio
import time

import pytest

from daq.drivers import lines
from daq.drivers.mitutoyo_mux import DRIVER, MuxPort
from daq.drivers.protocol import Meaning
from daq.simulator.mux import SimulatedMux
from tests.rig.waiting import free_port


async def test_polled_channels_are_asked_in_turn_and_a_second_apart(terminal):
    ports = [MuxPort(port=str(terminal.port), channel=n, poll=1) for n in (1, 3)]

    def answer():
        for channel in (1, 3):
            assert terminal.receive(2) == b"%d\r" % channel
            terminal.send(b"0%dA+0010.230\r" % channel)

    began = time.monotonic()
    async with DRIVER.connect([*ports, MuxPort(port=ports[0].port, channel=2)]) as frames:
        instrument = asyncio.create_task(asyncio.to_thread(answer))
        assert [(await anext(frames)).channel for _ in ports] == [1, 3]
        await instrument
    assert time.monotonic() - began >= 1


async def test_a_poll_without_an_answer_is_a_fault(terminal, monkeypatch):
    monkeypatch.setattr(lines, "REQUEST_GAP", 0.01)
    async with DRIVER.connect([MuxPort(port=str(terminal.port), channel=2, poll=600)]) as frames:
        frame = await anext(frames)
    assert (frame.meaning, frame.channel, frame.text) == (Meaning.FAULT, 2, "no answer to a poll")


async def test_a_port_is_opened_by_one_program_at_a_time(terminal):
    ports = [MuxPort(port=str(terminal.port))]
    async with DRIVER.connect(ports):
        with pytest.raises(OSError, match="another program"):
            async with DRIVER.connect(ports):
                pass
    async with DRIVER.connect(ports) as frames:
        terminal.send(b"911\r")
        assert (await anext(frames)).meaning is Meaning.FAULT


async def test_a_device_server_gives_frames():
    async with SimulatedMux.serve() as mux, DRIVER.connect([MuxPort(port=mux.port)]) as frames:
        await mux.press(10.23)
        assert (await anext(frames)).raw == b"01A+00010.23"


async def test_a_port_that_cannot_be_opened_says_why(tmp_path):
    (tmp_path / "plain").touch()
    for port, cause in [
        (tmp_path / "absent", "No such file"),
        (tmp_path / "plain", "configure port"),
        (f"socket://127.0.0.1:{free_port()}", "refuses"),
    ]:
        with pytest.raises(OSError, match=cause):
            async with DRIVER.connect([MuxPort(port=str(port))]):
                pass
