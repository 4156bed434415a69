"""What every driver owes the collector."""

import asyncio
import csv
from contextlib import asynccontextmanager
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from daq.collector.form import Form
from daq.drivers import DRIVERS, interpret
from daq.drivers.lines import Splitter
from daq.drivers.protocol import Meaning
from tests.rig.plc import Plc
from tests.rig.waiting import PATIENCE

# Each says 9.026; then the keys of its instrument, and the request that it answers.
LINES = {
    "mitutoyo-mux": (b"01A+0009.026\r", {}, b"1\r"),
    "mitutoyo-uwave": (b"DT10000+0000009.026M\r", {}, None),
    "digimatic": (b"FFFF000902630\r\n", {"request": "R"}, b"R"),
    "opto-rs232": (b"+009.026\r", {}, b"?\r"),
    "heidenhain-nd": (b"+     9.026    \r\n", {}, b"\x02"),
    "text": (b"9,026 mm\n", {"request": "R\r"}, b"R\r"),
}
PROTOCOLS = {
    "digimatic": ("digimatic", {}),
    "mux10": ("mitutoyo-mux", {}),
    "uwave": ("mitutoyo-uwave", {}),
    "opto": ("opto-rs232", {}),
    "mahr": ("opto-rs232", {}),
    "heidenhain": ("heidenhain-nd", {}),
    "csv-gagemux": ("text", {"columns": ["", "value", "=NRM", "channel"], "channel": 1}),
    "csv-cdi": ("text", {"columns": ["value", "unit"]}),
    "wedge": ("text", {"terminator": "\t"}),
}


def heard(name, keys, *pieces):
    driver, splitter = DRIVERS[name], Splitter()
    port = driver.hookup(port="COM3", **keys)
    lines = [line for piece in pieces for line in splitter.feed(port.tidy(piece))]
    return [frame for line in lines for frame in driver.parse(line, port)]


async def next_reading(frames):
    async for frame in frames:
        if frame.meaning is Meaning.READING:
            return frame
    return None


@asynccontextmanager
async def instrument(name, terminal, tmp_path):
    """Its keys, a way to have it gauge 9.026, and a way to take it away."""
    if name == "folder":
        folder = tmp_path / "drop"
        folder.mkdir()

        def drop():
            (folder / "noise.csv").write_bytes(b"\0\xff\n")
            (folder / "part.csv").write_text("value\n9.026\n")

        yield {"path": "drop", "settle": 0.01}, drop, lambda: folder.rename(tmp_path / "gone")
    elif name == "modbus":
        async with Plc.on_terminal(terminal) as plc:
            plc.words[1] = 9026
            registers = {"counter": 0, "value": {"address": 1, "scale": 0.001}}
            keys = {"port": str(terminal.port), "poll": 0.01, "registers": registers}
            keys["timeout"] = PATIENCE
            yield keys, lambda: setattr(plc, "on_read", part_after_baseline(plc)), plc.unplug
    else:
        noisy = b"\xfe\x00??\r" + LINES[name][0]
        yield {"port": str(terminal.port)}, lambda: terminal.send(noisy), terminal.unplug


def part_after_baseline(plc):
    def on_read(_address):
        plc.words[0] = int(plc.reads > 5)

    return on_read


@pytest.mark.parametrize("name", list(DRIVERS))
async def test_a_driver_gives_its_reading_and_says_when_it_is_cut_off(name, terminal, tmp_path):
    driver = DRIVERS[name]
    async with (
        asyncio.timeout(PATIENCE),
        instrument(name, terminal, tmp_path) as (keys, gauge, take_away),
    ):
        hookup = driver.hookup(**keys).placed(tmp_path, tmp_path / "outbox")
        assert hookup.conflict(hookup)
        async with driver.connect([hookup]) as frames:
            gauge()
            frame = await next_reading(frames)
            assert frame.channel == hookup.channel
            assert Form.checked({"part": "stud"}).fill(frame)["value"] == 9.026
            take_away()
            with pytest.raises(OSError):
                await next_reading(frames)


@pytest.mark.parametrize("name", [name for name in LINES if LINES[name][2]])
async def test_a_polled_instrument_is_asked_through_a_device_server(name):
    line, keys, request = LINES[name]
    asked = []

    async def answer(reader, writer):
        asked.append(await reader.readexactly(len(request)))
        writer.write(line)
        writer.close()

    async with await asyncio.start_server(answer, "127.0.0.1", 0) as server:
        port = f"socket://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        driver = DRIVERS[name]
        async with driver.connect([driver.hookup(port=port, poll=60, **keys)]) as frames:
            assert (await next_reading(frames)).value == Decimal("9.026")
    assert asked == [request]


def test_every_reference_frame_is_understood_wherever_it_is_split(reference):
    with (reference / "instruments" / "frames.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        name, keys = PROTOCOLS.get(row["protocol"]) or PROTOCOLS[row["protocol"].split("-")[0]]
        data = row["frame"].encode().decode("unicode_escape").encode()
        data += b"\r" * (name == "digimatic")
        value, unit = Decimal(row["value"]) if row["value"] else None, row["unit"] or None
        if unit == "um":
            value, unit = value / 1000, "mm"
        splits = [(data[:cut], data[cut:]) for cut in range(len(data))]
        for pieces in [*splits, [bytes([byte]) for byte in data]]:
            (frame,) = heard(name, keys, *pieces)
            assert (frame.value, frame.unit) == (value, unit), row
            assert (frame.meaning is Meaning.READING) == (value is not None), row
            assert (frame.meaning is Meaning.CANCEL) == ("cancel" in row["not_a_reading"]), row
            assert (frame.meaning is Meaning.UNREADABLE) == ("malformed" in row["not_a_reading"])
            assert frame.channel == (int(row["channel"]) if row["channel"] else None), row
        for other in LINES.keys() - {name, "text"} - {"opto-rs232" if name == "text" else ""}:
            assert all(frame.value is None for frame in heard(other, {}, data)), (other, row)


@pytest.mark.parametrize("name", sorted(LINES.keys() - {"text"}))
def test_the_tail_of_a_frame_is_no_reading(name):
    line = LINES[name][0]
    for cut in range(1, len(line)):
        assert all(frame.value is None for frame in heard(name, {}, line[cut:]))


@st.composite
def damaged(draw):
    samples = [line for line, _, _ in LINES.values()]
    line = draw(st.sampled_from([*samples, b"1 +009.03 mm >;2 ERR6\r", b"OK,NOK,-1/2,1,7\r"]))
    at = draw(st.integers(0, len(line)))
    noise = draw(st.binary(max_size=4) | st.text("0123456789.,;/e+- ²", max_size=9).map(str.encode))
    return line[:at] + noise + line[at + draw(st.integers(0, 3)) :]


@given(st.lists(st.binary() | damaged()).map(b"".join), st.integers(1, 40))
def test_garbage_neither_crashes_a_parser_nor_spoils_the_next_frame(garbage, size):
    for name, (line, _, _) in LINES.items():
        data = garbage + b"\r" + line
        frames = heard(name, {}, *(data[at : at + size] for at in range(0, len(data), size)))
        assert frames == heard(name, {}, data)
        assert frames[-1].value == Decimal("9.026")
    keys = {"columns": ["go", "nogo", "l1", "channel", "serial"], "channel": 1}
    assert all(frame.fields or frame.text for frame in heard("text", keys, garbage))


def test_a_raw_line_is_shown_to_every_line_driver():
    meanings = {name: frames[0].meaning for name, frames in interpret(b"ERR3").items()}
    assert meanings == dict.fromkeys(LINES, Meaning.UNREADABLE) | {"opto-rs232": Meaning.FAULT}
