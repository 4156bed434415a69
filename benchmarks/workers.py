"""One intake worker against two, on one PostgreSQL with fsync on."""

import asyncio
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.figure import Figure
from benchmarks.service import serving
from benchmarks.traffic import ARRAY, STATIONS, answered_rate, arrays, mosquitto
from pitchline.drills.servers import Postgres

ARRAYS = 30


def measure(runs: int) -> Iterator[Figure]:
    rates: dict[int, list[float]] = {1: [], 2: []}
    with ExitStack() as stack:
        postgres = Postgres(Path(stack.enter_context(TemporaryDirectory())))
        postgres.start()
        stack.callback(postgres.stop)
        brokers = {workers: _plant(stack, postgres.new_database(), workers) for workers in rates}
        for _ in range(runs):
            for workers, broker in brokers.items():
                rates[workers].append(asyncio.run(answered_rate(broker, arrays(ARRAYS))))
    work = f"two workers on PostgreSQL, arrays of {ARRAY}"
    yield Figure(work, "readings/s", rates[2], "one worker", rates[1])


def _plant(stack: ExitStack, database: str, workers: int) -> str:
    """The URL of a broker that so many workers share."""
    folder = Path(stack.enter_context(TemporaryDirectory()))
    broker = stack.enter_context(mosquitto(folder))
    for _ in range(workers):
        stack.enter_context(
            serving(folder, "--broker", broker, "--db", database, "--role", "intake")
        )
    asyncio.run(answered_rate(broker, arrays(STATIONS)))  # creates the features
    return broker
