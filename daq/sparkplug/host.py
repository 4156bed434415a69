"""What hosts tell the node: a request for rebirth, and the primary host's state."""

import asyncio
import json
from typing import NoReturn

from aiomqtt import MqttError
from pydantic import BaseModel, StrictBool

from daq.mqtt.client import Client
from daq.sparkplug.names import NodeId
from daq.sparkplug.payload import asks_for_rebirth


class _State(BaseModel):
    online: StrictBool
    timestamp: int | None = None


class Hosts:
    """For one connection."""

    def __init__(self, node: NodeId) -> None:
        self._state_topic = node.state_topic
        self._online_since = 0
        self.topics = [topic for topic in (node.topic("NCMD"), node.state_topic) if topic]
        self.want_rebirth = False
        self.ready = asyncio.Event()
        if not node.primary_host:
            self.ready.set()

    async def listen(self, client: Client) -> NoReturn:
        """Raises `MqttError` when the primary host leaves, or the connection drops."""
        while True:
            message = await anext(client.messages)
            if message.topic.value == self._state_topic:
                self._note_state(message.payload)
            elif not message.retain and asks_for_rebirth(message.payload):
                self.want_rebirth = True

    def _note_state(self, payload: bytes) -> None:
        try:
            state = _State.model_validate(json.loads(payload))
        except (ValueError, RecursionError):
            return
        if state.timestamp is not None and state.timestamp < self._online_since:
            return  # the late will of a connection that the host has since replaced
        if state.online:
            self._online_since = state.timestamp or 0
            self.ready.set()
        elif self.ready.is_set():
            raise MqttError("the primary host went offline")
