"""A connection to the broker that comes back by itself."""

import asyncio
import random
import re
import socket
import ssl
import time
from collections.abc import Awaitable, Callable
from typing import Any, NoReturn, TypeVar

import aiomqtt
from aiomqtt.exceptions import MqttConnectError

from daq.mqtt.address import Broker
from daq.mqtt.client import Client

C = TypeVar("C", bound=Client)

_FIRST_PAUSE = 0.2
_LONGEST_PAUSE = 5.0
_ANY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}
# "Bad user name or password" and "not authorised", in MQTT 3.1.1 and as paho translates them.
_REFUSALS = (4, 5, 134, 135)
REFUSED = "it does not accept the user name and password"
_UNTRUSTED = "its certificate is not trusted"


def new_client(broker: Broker, identifier: str, **options: Any) -> Client:
    """A client that is not yet connected. `options` go to `aiomqtt.Client`."""
    return new_client_of(Client, broker, identifier, **options)


def new_client_of(kind: type[C], broker: Broker, identifier: str, **options: Any) -> C:
    return kind(
        _ANY_ADDRESS.get(broker.host, broker.host),
        broker.port,
        identifier=identifier,
        username=broker.username,
        password=broker.password,
        tls_context=_tls(broker) if broker.tls else None,
        keepalive=20,
        # Nagle's algorithm would hold each small packet back for 40 ms.
        socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        **options,
    )


def _tls(broker: Broker) -> ssl.SSLContext:
    try:
        context = ssl.create_default_context(cafile=broker.ca)
    except OSError as error:  # as while it is being renewed
        raise aiomqtt.MqttError(f"cannot read the CA file {broker.ca}") from error
    if broker.embedded:
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    return context


async def subscribe(client: Client, *topics: str) -> None:
    """Subscribe at QoS 1. A refusal raises, where aiomqtt would only return its code."""
    codes = await client.subscribe([(topic, 1) for topic in topics])
    for topic, code in zip(topics, codes, strict=True):
        if getattr(code, "value", code) not in (0, 1, 2):
            raise aiomqtt.MqttError(f"the subscription to {topic} was refused")


async def stay_connected(
    make_client: Callable[[], C],
    session: Callable[[C], Awaitable[None]],
    on_down: Callable[[str], None],
) -> NoReturn:
    """Run `session` on a new client each time the link comes up, until cancelled.

    `session` subscribes and then works; it may use a task group. `on_down` gets the cause once
    for each outage, and again if it turns into one that needs a person. It may raise to give up.
    """
    pause = _FIRST_PAUSE
    reported: str | None = None
    while True:
        began = time.monotonic()
        cause = "the session ended"
        try:
            async with make_client() as client:
                reported = None
                # A task of its own: on Python 3.11 a failed task group can leave its task
                # marked as cancelled, which would read below as a request to stop.
                await asyncio.ensure_future(session(client))
        except* aiomqtt.MqttError as errors:
            cause = in_words(errors)
        if (task := asyncio.current_task()) and task.cancelling():
            raise asyncio.CancelledError  # a failed goodbye must not hide the request to stop
        if reported is None or (cause != reported and needs_a_person(cause)):
            reported = cause
            on_down(cause)
        lasted = time.monotonic() - began > _LONGEST_PAUSE
        pause = _FIRST_PAUSE if lasted else min(2 * pause, _LONGEST_PAUSE)
        await asyncio.sleep(random.uniform(pause / 2, pause))


def needs_a_person(cause: str) -> bool:
    """Whether a cause from `in_words` is one that waiting will not mend."""
    return cause.startswith((REFUSED, _UNTRUSTED))


def in_words(error: BaseException) -> str:
    while isinstance(error, BaseExceptionGroup):
        error = error.exceptions[0]
    text = str(error).rpartition("] ")[2]  # drop "[Errno 111]" and "[code:135]"
    if getattr(error, "rc", None) in _REFUSALS and isinstance(error, MqttConnectError):
        return REFUSED
    if untrusted := re.search(r"certificate verify failed: (.*?)\.?( \(_ssl.*)?$", text):
        advice = "; name its authority's CA file" if re.search("issuer|signed", text) else ""
        return f"{_UNTRUSTED} ({untrusted[1]}){advice}"
    if "(_ssl" in text:
        return f"TLS failed ({text.partition(' (_ssl')[0]}); is this the broker's TLS port?"
    return "the connection dropped" if text.startswith("Disconnected") else text
