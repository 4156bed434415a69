"""Holding readings and events to the name of whoever posts them."""

import json
from dataclasses import replace

from fastapi import HTTPException

from daq.message import decode
from spc.service.accounts import Caller
from spc.service.entries import Channel, Message, as_text
from standards.errors import InputError


def vouched(message: Message, caller: Caller) -> Message:
    """A station's are its own, and an account's events are by that account."""
    if caller.role is None:
        contents = [each for each in _contents(message) if isinstance(each, dict)]
        if any(as_text(each.get("station")) not in (None, caller.name) for each in contents):
            raise HTTPException(403, f"this token can post only for station {caller.name}")
        return replace(message, station=caller.name)
    if message.channel is Channel.EVENTS and (events := _contents(message)):
        by = {"operator": caller.name}
        events = [each | by if isinstance(each, dict) else each for each in events]
        return replace(message, payload=json.dumps(events, separators=(",", ":")).encode())
    return message


def _contents(message: Message) -> list[object]:
    try:
        return list(decode(message.payload))
    except InputError:
        return []  # the intake puts it in quarantine, and says why
