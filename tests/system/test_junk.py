import asyncio

from spc.service import intake
from tests.rig.service import EXAMPLE, items, station
from tests.rig.waiting import PATIENCE


async def test_a_station_past_its_allowance_of_junk_still_has_its_readings_kept(
    serving, database, monkeypatch
):
    monkeypatch.setattr(intake, "JUNK_AN_HOUR", 2)
    async with (
        serving(db=database) as (service, http),
        station(service.broker) as lathe,
        station(service.broker, "mill") as mill,
    ):
        verdicts = [(await lathe.ask(b"junk %d" % n))[0] for n in range(3)]
        assert ["not kept" in str(verdict["notes"]) for verdict in verdicts] == [False, False, True]
        await lathe.ask(EXAMPLE | {"unit": "furlong"})
        await mill.ask(b"junk")
        kept = [(item["station"], item["id"]) for item in await items(http, "quarantine")]
    assert kept == [("lathe-1", None), ("lathe-1", None), ("lathe-1", "a1"), ("mill", None)]


async def test_the_embedded_broker_hangs_up_on_a_huge_packet_before_reading_it(serving):
    async with serving() as (service, _), asyncio.timeout(PATIENCE):
        reader, writer = await asyncio.open_connection("127.0.0.1", service.broker.port)
        writer.write(b"\x10\x0d\x00\x04MQTT\x04\x02\x00\x00\x00\x01c")
        assert await reader.readexactly(4) == b"\x20\x02\x00\x00"
        writer.write(b"\x30\xff\xff\xff\x7f\x00\x01t")  # PUBLISH, 256 MiB to follow
        assert await reader.read() == b""
        writer.close()
