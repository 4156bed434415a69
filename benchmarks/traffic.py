"""A broker, and stations that send to it as fast as they can."""

import asyncio
import json
import secrets
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from benchmarks.readings import simulated
from daq.mqtt.address import Broker
from daq.mqtt.client import Client
from daq.mqtt.link import new_client, subscribe
from daq.mqtt.topics import ANY_STATION, Topics
from pitchline.drills.servers import Mosquitto
from tests.rig.waiting import PATIENCE

ARRAY = 500
STATIONS = 10
TOPICS = Topics()
_SETTINGS = "max_queued_messages 200000\nmax_inflight_messages 1000\nset_tcp_nodelay true\n"


@contextmanager
def mosquitto(folder: Path) -> Iterator[str]:
    """Its URL. Set up like deploy/mosquitto: its defaults would drop all but 1,000 messages."""
    broker = Mosquitto(folder, _SETTINGS)
    broker.start()
    try:
        yield broker.url
    finally:
        broker.stop()


def client_of(broker: str, **options: object) -> Client:
    return new_client(Broker.parse(broker), f"bench-{secrets.token_hex(6)}", **options)


def arrays(count: int) -> list[bytes]:
    """Messages of new readings. The stations take turns, each with a part of its own."""
    sources = [simulated(f"stud-{number}", secrets.token_hex()) for number in range(STATIONS)]
    return [
        json.dumps(list(islice(sources[number % STATIONS], ARRAY))).encode()
        for number in range(count)
    ]


async def answered_rate(broker: str, messages: Sequence[bytes]) -> float:
    """Readings a second, from sending the first array until the last verdicts have arrived."""
    async with client_of(broker) as client, asyncio.timeout(PATIENCE):
        await subscribe(client, TOPICS.verdicts(ANY_STATION))
        began = time.perf_counter()
        for number, message in enumerate(messages):
            client.post(TOPICS.readings(f"lathe-{number % STATIONS}"), message)
        answers = [await anext(client.messages) for _ in messages]
        seconds = time.perf_counter() - began
    passed = sum(v["result"] == "pass" for answer in answers for v in json.loads(answer.payload))
    if passed != ARRAY * len(messages):
        raise RuntimeError(f"only {passed:,} of {ARRAY * len(messages):,} good readings passed")
    return passed / seconds
