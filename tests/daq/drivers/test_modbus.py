import asyncio
from contextlib import asynccontextmanager
from decimal import Decimal

import pytest
from pydantic import ValidationError

from daq.drivers.modbus import DRIVER
from daq.drivers.modbus.cycles import cycle_frames
from daq.drivers.modbus.registers import ModbusPort
from daq.drivers.protocol import Meaning
from tests.rig.plc import Plc
from tests.rig.waiting import PATIENCE, eventually

GAUGES = {"counter": 0, "go": 1, "nogo": 2, "fault": 3}
POLLED = {"poll": 0.01, "timeout": PATIENCE, "registers": GAUGES}


@pytest.fixture
async def plc():
    async with Plc.serve() as plc:
        yield plc


@pytest.fixture
def connect(plc, tmp_path):
    @asynccontextmanager
    async def connect(*instruments):
        ports = [ModbusPort(**{"port": plc.port} | POLLED | keys) for keys in instruments or [{}]]
        placed = [port.placed(tmp_path, tmp_path / "outbox") for port in ports]
        async with asyncio.timeout(PATIENCE), DRIVER.connect(placed) as frames:
            yield frames

    return connect


def cycle(words, last=0, registers=GAUGES, **keys):
    port = ModbusPort(port="tcp://plc", registers=registers, **keys)
    numbers = port.numbers({("holding", at): word for at, word in enumerate(words)})
    return cycle_frames(port, last, numbers)


def outcomes(frame):
    return frame.fields.get("go_enters"), frame.fields.get("nogo_enters")


@pytest.mark.parametrize(
    ("go", "nogo", "entered"),
    [(1, 1, (True, False)), (1, 2, (True, True)), (2, 0, (False, None)), (1, 0, (True, None))],
)
def test_not_tested_is_neither_passed_nor_failed(go, nogo, entered):
    (frame,) = cycle([1, go, nogo, 0])
    assert outcomes(frame) == entered


@pytest.mark.parametrize(
    ("words", "text"),
    [([1, 0, 0, 0], "not tested"), ([1, 1, 1, 7], "fault code 7"), ([1, 1, 9, 0], "nogo holds 9")],
)
def test_a_part_without_a_sound_result_is_no_reading(words, text):
    (frame,) = cycle(words)
    assert frame.meaning is not Meaning.READING
    assert text in frame.text


def test_a_bit_counts_only_if_its_test_was_made():
    nogo = {"address": 1, "bit": 1, "only_if": {"address": 1, "bit": 2}}
    registers = {"counter": 0, "go": {"address": 1, "bit": 0}, "nogo": nogo}
    found = [outcomes(cycle([1, word], registers=registers)[0]) for word in (0b000, 0b101, 0b111)]
    assert found == [(False, None), (True, True), (True, False)]


@pytest.mark.parametrize(
    ("last", "now", "keys", "missed"),
    [
        (65535, 0, {}, 0),
        (65534, 1, {}, 2),
        (7, 11, {}, 3),
        (9999, 0, {"counter_max": 9999}, 0),
        (9999, 1, {"counter_max": 9999, "counter_min": 1}, 0),
        (500, 1, {}, 0),
        (500, 3, {}, 2),
    ],
)
def test_a_jump_is_missed_parts_but_a_wrap_is_not(last, now, keys, missed):
    reading, *faults = cycle([now, 1, 1, 0], last, **keys)
    assert reading.fields.get("missed_before", 0) == missed
    assert [fault.text.split(":")[0] for fault in faults] == [f"{missed} parts missed"][:missed]


@pytest.mark.parametrize("last", [500, 60000])
def test_a_reset_does_not_repeat_the_last_part(last):
    (frame,) = cycle([0, 1, 1, 0], last)
    assert (frame.meaning, "reset" in frame.text) == (Meaning.FAULT, True)


@pytest.mark.parametrize(("order", "step"), [("high-first", 1), ("low-first", -1)])
def test_lengths_and_turns_take_their_type_word_order_and_scale(order, step):
    registers = {
        "counter": 0,
        "value": {"address": 1, "type": "float32"},
        "l1": {"address": 3, "scale": 0.01},
    }
    words = [1, *[0x410F, 0xE76D][::step], 65536 - 35]
    length, turns = cycle(words, registers=registers, word_order=order)
    assert (length.value, turns.fields["l1"]) == (Decimal("8.994"), -0.35)
    assert length.id != turns.id


@pytest.mark.parametrize(
    ("registers", "message"),
    [
        ({"go": 1}, "counter is needed"),
        ({"counter": 0}, "at least one"),
        ({"counter": 0, "og": 1}, "unknown name 'og'"),
        ({"counter": 0, "go": {"address": 1, "failed": 1}}, "must differ"),
    ],
)
def test_a_map_that_cannot_work_is_refused(registers, message):
    with pytest.raises(ValidationError, match=message):
        ModbusPort(port="tcp://plc", registers=registers)


async def test_a_part_is_given_until_it_is_saved_and_never_after(plc, connect):
    plc.words[:3] = 40, 2, 0
    async with connect() as frames:
        assert "counting from 40" in (await anext(frames)).text
    plc.words[:3] = 41, 1, 1
    async with connect() as frames:
        unsaved = await anext(frames)
    assert outcomes(unsaved) == (True, False)
    async with connect() as frames:
        assert await anext(frames) == unsaved
        assert (await anext(frames)).meaning is Meaning.CHECKPOINT
        plc.words[3] = 5
        assert (await anext(frames)).text == "fault code 5"
    async with connect() as frames:
        reads, waiting = plc.reads, asyncio.create_task(anext(frames))
        plc.words[3] = 0
        await eventually(lambda: plc.reads > reads + 2)
        plc.words[0] = 44
        assert (await waiting).fields["cycle"] == 44
        assert "2 parts missed" in (await anext(frames)).text


@pytest.mark.parametrize("moment", range(1, 7))
async def test_a_part_that_arrives_between_two_requests_is_not_mixed_in(plc, connect, moment):
    def next_part(_address):
        if plc.reads == moment:
            plc.words[:] = [2] * 16

    async with connect({"registers": {"l1": 0, "counter": 4, "l3": 8}}) as frames:
        await anext(frames)
        plc.words[:], plc.reads, plc.on_read = [1] * 16, 0, next_part
        fields = (await anext(frames)).fields
    assert fields["l1"] == fields["l3"] == fields["cycle"]


async def test_nothing_is_taken_while_the_device_is_busy(plc, connect):
    def finish(_address):
        if plc.reads == 6:
            plc.words[:3] = 1, 2, 0

    async with connect({"registers": {"counter": 0, "go": 1, "busy": 2}}) as frames:
        await anext(frames)
        plc.words[:3], plc.reads, plc.on_read = (1, 1, 1), 0, finish
        assert outcomes(await anext(frames)) == (False, None)


async def test_a_wrong_address_is_named_and_spares_the_other_instrument(plc, connect):
    async with connect({"channel": 1, "registers": {"counter": 900, "go": 901}}, {}) as frames:
        assert "refuses holding address 900" in (await anext(frames)).text
        assert "counting" in (await anext(frames)).text


async def test_a_silent_line_is_opened_again(terminal, connect):
    with pytest.raises(OSError, match="device 1 does not answer"):
        async with connect({"port": str(terminal.port), "timeout": 0.02}) as frames:
            await anext(frames)
