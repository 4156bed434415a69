"""What reaches the intake: readings and events as they were sent, each with an identity."""

import hashlib
import json
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import Any

from daq.message import decode
from daq.mqtt.topics import check_station
from standards.errors import InputError

NO_STATION = "unnamed"


class Channel(StrEnum):
    READINGS = "readings"
    EVENTS = "events"


@dataclass(frozen=True)
class Message:
    payload: bytes
    received: datetime
    station: str | None = None
    """From the topic. Without it, each entry may name its own."""
    channel: Channel = Channel.READINGS
    retained: bool = False


@dataclass(slots=True)  # not frozen, which would make each five times as slow to build
class Entry:
    """One reading or event, or something that was sent as one."""

    fields: dict[str, Any]
    station: str
    id: str | None
    received: datetime
    channel: Channel = Channel.READINGS
    problem: str | None = None
    """Why it cannot be read at all."""
    payload: bytes | None = None
    """The bytes, where it had a message to itself."""
    twin: str | None = None
    """A stored id that starts like this is this very entry, delivered before."""
    imported: bool = False
    from_register: Mapping[str, float | None] | None = None
    """What a gauge register supplied when it was first scored, by the export that it is from."""


def entries_of(message: Message) -> list[Entry]:
    """Split a message. One that cannot be decoded gives a single entry that says why."""
    try:
        if message.station is not None:
            check_station(message.station)
        contents = decode(message.payload)
    except InputError as error:
        station = NO_STATION if message.station is None else message.station
        received, channel = message.received, message.channel
        return [Entry({}, station, None, received, channel, str(error), message.payload)]
    seen: dict[str, int] = {}
    alone = len(contents) == 1 and not message.payload.lstrip().startswith(b"[")
    return [_entry(content, message, seen, alone) for content in contents]


def same_content(one: dict[str, Any], other: dict[str, Any]) -> bool:
    """Whether two entries that share an id say the same."""
    return _content(one) == _content(other)


def _entry(content: object, message: Message, seen: dict[str, int], alone: bool) -> Entry:
    payload = message.payload if alone else None
    station = message.station or NO_STATION
    if not isinstance(content, dict):
        text = json.dumps(content)
        problem = f"expected a JSON object with named fields, not {text[:40]}"
        payload = payload or text.encode()
        return Entry({}, station, None, message.received, message.channel, problem, payload)

    station = message.station or as_text(content.get("station")) or NO_STATION
    id_, twin = as_text(content.get("id")), None
    if id_ is None:
        digest = content_digest(station, content)
        seen[digest] = seen.get(digest, 0) + 1
        id_ = f"auto-{digest}-{seen[digest]}"
        # With neither id nor time, equal messages are separate readings, except that
        # the broker hands over a retained one again at every start.
        if content.get("time") is None:
            twin = f"{id_}-" if message.retained else None
            id_ += "-retained" if message.retained else f"-{secrets.token_hex(6)}"
    return Entry(content, station, id_, message.received, message.channel, None, payload, twin)


def as_text(value: object) -> str | None:
    if isinstance(value, str):
        return value if value.strip() else None
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else None


def _content(fields: dict[str, Any]) -> dict[str, Any]:
    """What an entry says, however it was spelt: 1.0 is 1, and null is absent."""
    return {
        name: int(value) if isinstance(value, float) and value.is_integer() else value
        for name, value in fields.items()
        if value is not None and name not in ("id", "station")
    }


def content_digest(station: str, fields: dict[str, Any]) -> str:
    text = json.dumps([station, _content(fields)], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:24]
