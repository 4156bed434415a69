import asyncio
import itertools
from contextlib import asynccontextmanager, suppress
from decimal import Decimal

from daq.collector import listener
from daq.collector.collector import open_collector
from daq.collector.station import Instrument, Station
from daq.drivers.mitutoyo_mux import MuxPort
from daq.drivers.protocol import Frame, Meaning, unreadable
from daq.mqtt.address import Broker
from daq.mqtt.topics import Topics
from tests.rig.service import station as publisher
from tests.rig.waiting import eventually


class Scripted:
    def __init__(self, frames):
        self.frames = frames

    @asynccontextmanager
    async def connect(self, _):
        yield self.frames()


async def test_a_crashing_and_a_babbling_driver_leave_the_others_working(
    tmp_path, mosquitto, monkeypatch
):
    on_disk = []

    async def crashing():
        yield {}["oops"]

    async def babbling():
        for number in itertools.count():
            yield unreadable(b"%d" % number)

    async def sound():
        yield Frame(Meaning.NOTICE, channel=1, text="battery low")
        yield Frame(Meaning.READING, channel=1, value=Decimal(1))
        yield Frame(Meaning.CANCEL, channel=1)
        yield Frame(Meaning.CANCEL, channel=1)
        yield Frame(Meaning.CHECKPOINT)
        on_disk.append(collector._outbox.backlog)
        await asyncio.Event().wait()

    drivers = {each.__name__: Scripted(each) for each in (crashing, babbling, sound)}
    monkeypatch.setattr(listener, "DRIVERS", drivers)
    instruments = tuple(Instrument(name, MuxPort(port=name)) for name in drivers)
    station = Station("s", Broker.parse(mosquitto.url), Topics(), tmp_path / "box", instruments)
    async with publisher(mosquitto) as watcher, open_collector(station, print) as collector:
        await watcher.client.subscribe("pitchline/v1/s/status")
        task = asyncio.create_task(collector.run())
        assert await eventually(lambda: on_disk) == [2]
        while (status := await watcher.verdicts())["backlog"] != 2:
            pass
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task
    crashed, babbled, warned = status["instruments"]
    assert "KeyError" in crashed["fault"]
    assert "unreadable" in babbled["fault"]
    assert (warned["fault"], warned["notice"]) == (None, "battery low")
