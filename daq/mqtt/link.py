"""A connection to the broker that comes back by itself."""

import asyncio
import random
import socket
import ssl
import time
from collections.abc import Awaitable, Callable
from typing import Any, NoReturn

import aiomqtt

from daq.mqtt.address import Broker
from daq.mqtt.client import Client

_FIRST_PAUSE = 0.2
_LONGEST_PAUSE = 5.0


def new_client(broker: Broker, identifier: str, **options: Any) -> Client:
    """A client that is not yet connected. `options` go to `aiomqtt.Client`."""
    return Client(
        broker.host,
        broker.port,
        identifier=identifier,
        username=broker.username,
        password=broker.password,
        tls_context=ssl.create_default_context() if broker.tls else None,
        keepalive=20,
        # Nagle's algorithm would hold each small packet back for 40 ms.
        socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        **options,
    )


async def subscribe(client: Client, *topics: str) -> None:
    """Subscribe at QoS 1. A refusal raises, where aiomqtt would only return its code."""
    codes = await client.subscribe([(topic, 1) for topic in topics])
    for topic, code in zip(topics, codes, strict=True):
        if getattr(code, "value", code) not in (0, 1, 2):
            raise aiomqtt.MqttError(f"the subscription to {topic} was refused")


async def stay_connected(
    make_client: Callable[[], Client],
    session: Callable[[Client], Awaitable[None]],
    on_down: Callable[[str], None],
) -> NoReturn:
    """Run `session` on a new client each time the link comes up, until cancelled.

    `session` subscribes and then works; it may use a task group. `on_down` gets the cause once
    for each outage, not for each attempt, and may raise to give up.
    """
    pause = _FIRST_PAUSE
    reported = False
    while True:
        began = time.monotonic()
        cause = "the session ended"
        try:
            async with make_client() as client:
                reported = False
                # A task of its own: on Python 3.11 a failed task group can leave its task
                # marked as cancelled, which would read below as a request to stop.
                await asyncio.ensure_future(session(client))
        except* aiomqtt.MqttError as errors:
            cause = in_words(errors)
        if (task := asyncio.current_task()) and task.cancelling():
            raise asyncio.CancelledError  # a failed goodbye must not hide the request to stop
        if not reported:
            reported = True
            on_down(cause)
        lasted = time.monotonic() - began > _LONGEST_PAUSE
        pause = _FIRST_PAUSE if lasted else min(2 * pause, _LONGEST_PAUSE)
        await asyncio.sleep(random.uniform(pause / 2, pause))


def in_words(error: BaseException) -> str:
    while isinstance(error, BaseExceptionGroup):
        error = error.exceptions[0]
    text = str(error).rpartition("] ")[2]  # drop "[Errno 111]" and "[code:135]"
    return "the connection dropped" if text.startswith("Disconnected") else text
