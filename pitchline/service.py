"""Start-up: database, broker, intake and web server, joined and taken apart again in order."""

import asyncio
import socket
from collections.abc import AsyncIterator, Coroutine
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack, asynccontextmanager, closing, suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from aiomqtt import ProtocolVersion

from daq.listener import is_loopback, listen
from daq.mqtt.address import Broker
from daq.mqtt.embedded import embedded_broker
from daq.mqtt.session import Session, best_protocol
from daq.mqtt.topics import Topics
from daq.tls import server_context
from dashboards.access.door import Door
from dashboards.app import create_app
from dashboards.easel import APART_AFTER, Easel
from dashboards.server import web_server
from dashboards.site import Site
from db.store import Store
from pitchline import __version__, background, sparkplug
from pitchline.settings import Settings
from spc.service.accounts import has_accounts
from spc.service.admission import Admission
from spc.service.crew import Crew
from spc.service.dispatch import Dispatch
from spc.service.gateway import Gateway
from spc.service.health import troubles_of
from spc.service.intake import Intake
from spc.service.metrics import Metrics
from spc.service.monitor.worker import monitoring
from spc.service.notify.outlet import Item
from spc.service.schedule.scheduler import scheduled
from spc.service.stations import StatusBoard
from spc.service.writer import Writer
from standards.errors import InputError

_DRAIN_SECONDS = 10
_SUBSCRIBE_SECONDS = 15
_NEEDS_MQTT_5 = "--role intake shares the messages through an MQTT 5 broker"


@dataclass(frozen=True)
class Service:
    url: str
    broker: Broker | None
    """None in the web role, which has no part in MQTT."""
    store: Store


@asynccontextmanager
async def running(settings: Settings) -> AsyncIterator[Service]:
    """The service, ready for readings, for the length of the block."""
    zone, topics = settings.zone, Topics(settings.prefix)
    outside = settings.broker_at("broker")
    tls = server_context(settings.tls_cert, settings.tls_key)
    await asyncio.to_thread(_check_exposure, settings)
    if settings.role == "intake" and not outside:
        raise InputError(f"{_NEEDS_MQTT_5}, and the embedded one is not: name one with --broker")
    async with AsyncExitStack() as stack:
        listener = stack.enter_context(listen(settings.host, settings.port, "--port"))
        port = listener.getsockname()[1]
        store = await asyncio.to_thread(settings.open_store)
        stack.callback(store.close)
        gateway: Gateway | None = None

        async def publish(alarm: Item) -> None:
            assert gateway, "outlets run only beside a gateway"
            await gateway.publish_alarm(alarm)

        # Before anything can raise an alarm, because a new outlet starts at the present.
        outlets = await asyncio.to_thread(background.outlets, settings, store, publish)
        edge_node = await asyncio.to_thread(sparkplug.outlet, settings, store)
        jobs = background.jobs(settings, store)
        writer = Writer(Intake(store, zone, __version__))
        await stack.enter_async_context(_in_background(writer.run()))

        if settings.role != "web":
            await stack.enter_async_context(monitoring(store))
            worker = settings.worker or f"{socket.gethostname()}-{port}"
            mqtt = _mqtt(settings, outside, topics, writer, worker)
            gateway = await stack.enter_async_context(mqtt)
            await stack.enter_async_context(scheduled(store, jobs))
            for outlet in outlets:
                await stack.enter_async_context(_in_background(outlet.run()))
            if edge_node:
                await stack.enter_async_context(_in_background(edge_node(gateway.broker)))

        site = Site(
            store,
            zone,
            writer,
            troubles_of(writer, gateway),
            shift_rules=settings.shift,
            organisation=settings.organisation,
            paper=settings.paper,
            metrics=await asyncio.to_thread(Metrics, writer, gateway),
            easel=stack.enter_context(closing(Easel(APART_AFTER, lambda: writer.meters.messages))),
        )
        session = timedelta(hours=settings.session_hours)
        door = Door(store, not is_loopback(settings.host), settings.public_url, session)
        await asyncio.to_thread(door.is_open)
        app = create_app(site, __version__, pages=settings.role != "intake", door=door)
        await stack.enter_async_context(web_server(app, listener, tls))
        stack.callback(site.stopping.set)
        host = f"[{settings.host}]" if ":" in settings.host else settings.host
        url = f"{'https' if tls else 'http'}://{host}:{port}"
        yield Service(url, gateway.broker if gateway else None, store)


def _check_exposure(settings: Settings) -> None:
    """Before anything listens."""
    if is_loopback(settings.host):
        return
    with closing(settings.open_store()) as store:
        if not has_accounts(store):
            place = "with the same --db" if settings.db else f"--data {settings.data}"
            raise InputError(
                f"--host {settings.host}: without accounts Pitchline listens on loopback only. "
                f"Create one: pitchline user add NAME --role admin {place}"
            )


@asynccontextmanager
async def _mqtt(
    settings: Settings, outside: Broker | None, topics: Topics, writer: Writer, worker: str
) -> AsyncIterator[Gateway]:
    gateway: Gateway | None = None
    stopping = False

    def crowded() -> bool:
        return stopping or (gateway is not None and gateway.crowded)

    async with AsyncExitStack() as stack:
        group = f"pitchline-{await asyncio.to_thread(writer.intake.store.identity)}"
        session = Session(group)
        board = StatusBoard(writer.intake.store)
        if broker := outside:
            protocol = await best_protocol(broker, settings.broker_wait)
            if settings.role != "intake":
                session = Session(group, protocol)
            elif protocol is ProtocolVersion.V5:
                session = Session(f"{group}-{worker}", protocol, group)
            else:
                raise InputError(f"{_NEEDS_MQTT_5}, and {broker} speaks only 3.1.1: use --role all")
        else:
            await asyncio.to_thread(board.forget_connections)
            thread = ThreadPoolExecutor(1, "admission")
            stack.callback(thread.shutdown, wait=False, cancel_futures=True)
            gate = Admission(writer.intake.store, topics, is_loopback(settings.host), thread)
            tls = server_context(settings.tls_cert, settings.tls_key)
            embedded = embedded_broker(settings.host, settings.mqtt_port, crowded, gate, tls)
            broker = await stack.enter_async_context(embedded)
        gateway = Gateway(broker, session, topics, writer, board)
        if outside:
            crew = Crew(gateway, group)
            await asyncio.to_thread(crew.join)
            stack.push_async_callback(asyncio.to_thread, crew.leave)
            await stack.enter_async_context(_in_background(crew.run()))
        await stack.enter_async_context(_in_background(board.run()))
        await stack.enter_async_context(_in_background(gateway.run()))
        dispatch = Dispatch(broker, topics, writer.intake.store)
        await stack.enter_async_context(_in_background(dispatch.run()))
        try:
            async with asyncio.timeout(_SUBSCRIBE_SECONDS):
                await gateway.subscribed.wait()
        except TimeoutError:
            raise ConnectionError(f"cannot subscribe: {gateway.trouble}") from None
        try:
            yield gateway
        finally:
            stopping = True
            if not outside:  # an outside broker keeps what we have not acknowledged
                await _drain(gateway, writer)


async def _drain(gateway: Gateway, writer: Writer) -> None:
    """Store what the embedded broker has accepted: it keeps nothing once it stops."""
    with suppress(TimeoutError):
        async with asyncio.timeout(_DRAIN_SECONDS):
            taken = -1
            while taken != gateway.taken:
                taken = gateway.taken
                await asyncio.sleep(0.1)
                await writer.idle()


@asynccontextmanager
async def _in_background(work: Coroutine[Any, Any, None]) -> AsyncIterator[None]:
    """If the work fails, so does the block: a service must not live on with a dead part."""
    try:
        async with asyncio.TaskGroup() as group:
            task = group.create_task(work)
            yield
            task.cancel()
    except BaseExceptionGroup as errors:
        raise errors.exceptions[0] if len(errors.exceptions) == 1 else errors from None
