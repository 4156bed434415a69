"""Delivering the outbox over one connection: send, and send again until the verdict comes."""

import asyncio
import logging
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any, NoReturn

from daq import message
from daq.collector.outbox import Outbox, Parcel
from daq.collector.station import Station
from daq.mqtt.client import Client
from standards.errors import InputError

log = logging.getLogger(__name__)

IN_FLIGHT = 1000
FIRST_PATIENCE = 3.0
_LONGEST_PATIENCE = 15.0
# Well inside the limits of a message, so that its verdicts, which are longer, fit one too.
_BATCH_READINGS = message.MAX_READINGS // 20
_BATCH_BYTES = message.MAX_BYTES // 4

OnVerdict = Callable[[Parcel, Mapping[str, Any]], None]


class Courier:
    def __init__(
        self, station: Station, outbox: Outbox, client: Client, on_verdict: OnVerdict
    ) -> None:
        self._station = station
        self._outbox = outbox
        self._client = client
        self._on_verdict = on_verdict
        self._sent: dict[str, tuple[Parcel, float]] = {}
        self._patience = FIRST_PATIENCE

    async def send(self) -> NoReturn:
        position = 0
        while True:
            self._outbox.changed.clear()
            entries = self._overdue()
            for place, entry in await self._outbox.after(position, IN_FLIGHT - len(self._sent)):
                position = place
                entries.append(entry)
            self._sent.update({entry.id: (entry, time.monotonic()) for entry in entries})
            for batch in batches(entries):
                await self._publish(batch)
            oldest = min((at for _, at in self._sent.values()), default=None)
            wait = None if oldest is None else oldest + self._patience - time.monotonic()
            with suppress(TimeoutError):
                async with asyncio.timeout(wait):
                    await self._outbox.changed.wait()

    async def receive(self, payload: bytes) -> None:
        verdicts = _verdicts(payload)
        try:
            cleared = await self._outbox.clear(verdicts)
        except OSError as error:
            # They stay in flight, and their next verdicts try again.
            log.error("%s", error)
            return
        for id in verdicts:
            self._sent.pop(id, None)
        for entry in cleared:
            self._patience = FIRST_PATIENCE
            self._on_verdict(entry, verdicts[entry.id])

    def _overdue(self) -> list[Parcel]:
        limit = time.monotonic() - self._patience
        overdue = [entry for entry, at in self._sent.values() if at <= limit]
        if overdue:
            if self._patience == FIRST_PATIENCE:
                log.warning(
                    "%s: no verdict yet; is the service running? Readings wait in the outbox",
                    self._station.name,
                )
            self._patience = min(2 * self._patience, _LONGEST_PATIENCE)
        return overdue

    async def _publish(self, batch: list[Parcel]) -> None:
        topics, name = self._station.topics, self._station.name
        topic = topics.events(name) if batch[0].topic == "events" else topics.readings(name)
        await self._client.publish(topic, b"[%b]" % b",".join(e.body for e in batch), qos=1)


def batches(entries: Iterable[Parcel]) -> Iterator[list[Parcel]]:
    """Runs of entries for one topic, in their order, each small enough for a message."""
    batch: list[Parcel] = []
    size = 0
    for entry in entries:
        full = len(batch) == _BATCH_READINGS or size + len(entry.body) > _BATCH_BYTES
        if batch and (full or entry.topic != batch[0].topic):
            yield batch
            batch, size = [], 0
        batch.append(entry)
        size += len(entry.body)
    if batch:
        yield batch


def _verdicts(payload: bytes) -> dict[str, Mapping[str, Any]]:
    """The verdicts in a message, by id. Whatever else is published there is no receipt."""
    try:
        entries = message.decode(payload)
    except InputError:
        return {}
    return {
        entry["id"]: entry
        for entry in entries
        if isinstance(entry, dict)
        and isinstance(entry.get("result"), str)
        and isinstance(entry.get("id"), str)
        and entry["id"].isascii()
    }
