"""What the service tells stations beside verdicts: their jobs and, when asked, the time."""

import asyncio
import logging
import secrets
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NoReturn

from daq.job import encode_job
from daq.message import encode
from daq.mqtt.address import Broker
from daq.mqtt.client import Client
from daq.mqtt.link import new_client, stay_connected, subscribe
from daq.mqtt.topics import ANY_STATION, Topics
from db.errors import StoreError
from db.jobs import job_editions
from db.store import Store
from spc.service.jobs import current_job
from standards.errors import InputError

log = logging.getLogger(__name__)

# Any process may set a job or change the plan, and only the database sees them all.
_LOOK_SECONDS = 0.2
_LONGEST_TOKEN = 64


@dataclass(frozen=True)
class Dispatch:
    """It has a connection of its own, so that a job never queues behind a backlog of readings."""

    broker: Broker
    topics: Topics
    store: Store

    async def run(self) -> NoReturn:
        name = f"pitchline-jobs-{secrets.token_hex(4)}"
        # The gateway reports an outage of the broker.
        await stay_connected(lambda: new_client(self.broker, name), self._serve, log.debug)

    async def _serve(self, client: Client) -> None:
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._publish_jobs(client))
            tasks.create_task(self._tell_time(client))

    async def _publish_jobs(self, client: Client) -> NoReturn:
        """Each connection starts with all of them: the broker may have forgotten."""
        published: dict[str, object] = {}
        while True:
            with suppress(StoreError):  # the writer reports an outage
                for station, edition in (await asyncio.to_thread(self._editions)).items():
                    if published.get(station) != edition:
                        await self._publish_job(client, station)
                        published[station] = edition
            await asyncio.sleep(_LOOK_SECONDS)

    def _editions(self) -> dict[str, object]:
        with self.store.reading() as connection:
            return job_editions(connection)

    async def _publish_job(self, client: Client, station: str) -> None:
        try:
            job = await asyncio.to_thread(current_job, self.store, station)
        except InputError as error:
            log.error("%s: its job is withdrawn: %s", station, error)
            job = None
        await client.publish(self.topics.job(station), encode_job(job), qos=1, retain=True)

    async def _tell_time(self, client: Client) -> None:
        await subscribe(client, self.topics.ping(ANY_STATION))
        async for ping in client.messages:
            token = ping.payload[:_LONGEST_TOKEN].decode(errors="replace")
            answer = encode({"token": token, "time": datetime.now(UTC).isoformat()})
            await client.publish(self.topics.pong(self.topics.station_of(ping.topic.value)), answer)
