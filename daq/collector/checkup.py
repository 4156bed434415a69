"""Checks of a station's way to the service. None of them stores anything."""

import asyncio
import json
import secrets
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TypeVar

import aiomqtt

from daq.job import decode_job
from daq.mqtt.address import Broker
from daq.mqtt.client import Client
from daq.mqtt.link import REFUSED, in_words, new_client, subscribe
from daq.mqtt.topics import Topics
from standards.errors import InputError

T = TypeVar("T")

PATIENCE = 5.0
# Readings are put in order by their stations' clocks, and a part takes a few seconds.
_MOST_SKEW = 5.0


@dataclass(frozen=True)
class Finding:
    subject: str
    ok: bool
    text: str


async def check_link(broker: Broker, topics: Topics, station: str) -> AsyncIterator[Finding]:
    """Under a name of its own and with no will, so that a running collector is not disturbed."""
    name = f"pitchline-doctor-{secrets.token_hex(3)}"
    who = f"user {broker.username}" if broker.username else "a client without a user name"
    try:
        async with new_client(broker, name, timeout=PATIENCE) as client:
            yield Finding("broker", True, f"{broker} answers")
            yield Finding("credentials", True, f"{who} is let in")
            await subscribe(client, topics.verdicts(station), topics.pong(station))
            yield await _service(client, topics, station)
            yield await _clock(client, topics, station)
            yield await _job(client, topics, station)
    except aiomqtt.MqttError as error:
        if in_words(error) == REFUSED:
            yield Finding("broker", True, f"{broker} answers")
            yield Finding("credentials", False, f"{who} is refused: check name and password")
        else:
            yield Finding("broker", False, f"{broker}: {in_words(error)}")


async def _service(client: Client, topics: Topics, station: str) -> Finding:
    """An empty array goes the whole way of a reading, and is answered with an empty array."""
    await client.publish(topics.readings(station), b"[]", qos=1)
    if await _answer(client, topics.verdicts(station), lambda got: got == b"[]" or None):
        return Finding("service", True, f"it answers on {topics.verdicts(station)}")
    advice = "is it running, with the same broker and prefix, and may this user publish?"
    return Finding("service", False, f"no answer on {topics.verdicts(station)}: {advice}")


async def _clock(client: Client, topics: Topics, station: str) -> Finding:
    token = secrets.token_hex(8)

    def told(payload: bytes) -> datetime | None:
        with suppress(ValueError, TypeError, KeyError, RecursionError):
            if (pong := json.loads(payload))["token"] == token:
                return datetime.fromisoformat(pong["time"]).astimezone(UTC)
        return None

    asked = datetime.now(UTC)
    await client.publish(topics.ping(station), token, qos=1)
    if not (theirs := await _answer(client, topics.pong(station), told)):
        return Finding("clock", False, "not checked: no service tells the time")
    half_trip = (datetime.now(UTC) - asked) / 2
    skew, doubt = (asked + half_trip - theirs).total_seconds(), half_trip.total_seconds()
    text = f"{abs(skew):.1f} s {'ahead of' if skew > 0 else 'behind'} the service's"
    if abs(skew) - doubt > _MOST_SKEW:
        return Finding("clock", False, f"{text}: set both machines by one time server")
    return Finding("clock", True, text)


async def _job(client: Client, topics: Topics, station: str) -> Finding:
    await subscribe(client, topics.job(station))
    payload = await _answer(client, topics.job(station), bytes, PATIENCE / 10)
    try:
        return Finding("job", True, str(decode_job(payload or b"") or "none is set"))
    except InputError as error:
        return Finding("job", False, f"the message on {topics.job(station)} is no job: {error}")


async def _answer(
    client: Client, topic: str, read: Callable[[bytes], T | None], seconds: float | None = None
) -> T | None:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds or PATIENCE):
            async for received in client.messages:
                if received.topic.value == topic and (found := read(received.payload)):
                    return found
    return None
