"""One reading a message through Mosquitto, until it is committed."""

import asyncio
import json
import secrets
import sqlite3
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from benchmarks.figure import Figure
from benchmarks.readings import simulated
from benchmarks.service import serving
from benchmarks.traffic import TOPICS, client_of, mosquitto
from daq.mqtt.link import subscribe
from daq.mqtt.topics import ANY_STATION, Topics
from pitchline.drills.processes import program
from tests.rig.waiting import PATIENCE, until

STATIONS, EACH = 4, 4000
MESSAGES = STATIONS * EACH


def measure(runs: int) -> Iterator[Figure]:
    ours, floor = [], []
    with (
        TemporaryDirectory() as name,
        mosquitto(folder := Path(name)) as broker,
        serving(folder, "--broker", broker),
        closing(sqlite3.connect(folder / "pitchline.db")) as database,
    ):
        for _ in range(runs):
            floor.append(asyncio.run(_idle_rate(broker)))
            ours.append(_committed_rate(broker, database))
            time.sleep(1)  # the last verdicts and the monitor must not slow the next floor
    work = "one reading a message, until committed"
    yield Figure(work, "readings/s", ours, "idle aiomqtt subscriber", floor, at_least=0.7)


@contextmanager
def _publishing(broker: str, topics: Topics) -> Iterator[None]:
    """By `mosquitto_pub`: a publisher in Python would be what limits both sides."""
    with ExitStack() as stack:
        files = [stack.enter_context(TemporaryFile("w+")) for _ in range(STATIONS)]
        for number, file in enumerate(files):
            readings = islice(simulated(f"stud-{number}", secrets.token_hex()), EACH)
            file.writelines(json.dumps(reading) + "\n" for reading in readings)
            file.seek(0)
        for number, file in enumerate(files):
            url = f"{broker}/{topics.readings(f'lathe-{number}')}"
            command = [program("mosquitto_pub"), "-L", url, "-q", "1", "-l", "--nodelay"]
            stack.callback(stack.enter_context(subprocess.Popen(command, stdin=file)).kill)
        yield


async def _idle_rate(broker: str) -> float:
    """From the first message's arrival to the last's."""
    topics = Topics("floor")
    async with client_of(broker) as client, asyncio.timeout(PATIENCE):
        await subscribe(client, topics.readings(ANY_STATION))
        with _publishing(broker, topics):
            await anext(client.messages)
            began = time.perf_counter()
            for _ in range(MESSAGES - 1):
                await anext(client.messages)
            return MESSAGES / (time.perf_counter() - began)


def _committed_rate(broker: str, database: sqlite3.Connection) -> float:
    """From the first message's arrival until another process can read the last."""

    def last_seq() -> int:
        return database.execute("SELECT last_seq FROM installation").fetchone()[0]

    before = last_seq()
    with _publishing(broker, TOPICS):
        until(lambda: last_seq() >= before + MESSAGES)
        ended = datetime.now(UTC)
    query = "SELECT count(*), min(received) FROM reading WHERE seq > ?"
    count, first = database.execute(query, [before]).fetchone()
    if count != MESSAGES:
        raise RuntimeError(f"{count:,} of {MESSAGES:,} readings were stored")
    return count / (ended - datetime.fromisoformat(first).replace(tzinfo=UTC)).total_seconds()
