"""The shipped Mosquitto files and the embedded broker, held to the same rules."""

import asyncio
import json
import signal
import subprocess
from contextlib import AsyncExitStack, suppress
from dataclasses import replace
from datetime import UTC, datetime

import aiomqtt
import pytest
from sqlalchemy import func, select

from daq.collector.checkup import check_link
from daq.job import Assignment
from daq.mqtt import gate
from daq.mqtt.credentials import Credentials
from daq.mqtt.link import REFUSED, in_words, new_client, subscribe
from daq.mqtt.topics import Topics
from db.tables import readings
from spc.service.accounts import add_account, issue_token, revoke_token
from spc.service.jobs import set_job
from tests.rig.plant import USERS
from tests.rig.servers import program
from tests.rig.service import EXAMPLE, Station
from tests.rig.waiting import PATIENCE, eventually

V1 = "pitchline/v1"
CHANNELS = ("readings", "events", "status", "ping", "verdicts", "job", "pong")
TOPICS = [f"{V1}/{name}/{channel}" for name in USERS[:2] for channel in CHANNELS]
TOPICS += [f"{V1}/alarms", "spBv1.0/g/NBIRTH/n"]


@pytest.fixture
def embedded(serving, prepared):
    """A service with accounts and TLS, and the address of its broker for each user."""

    async def start(stack):
        secrets = prepared / "secrets"
        tls = {"tls_cert": secrets / "server.crt", "tls_key": secrets / "server.key"}
        service, _ = await stack.enter_async_context(serving(**tls))
        add_account(service.store, "historian", "viewer", "a long enough password", who="op-1")
        users = {"pitchline": service.broker}
        for user in USERS:
            owner = {"account" if user == "historian" else "station": user}
            _, token = issue_token(service.store, **owner, who="op-1")
            users[user] = Credentials(secrets / "ca.crt", user, token).at(str(service.broker))
        return service, users

    return start


@pytest.fixture
def outside(request, serving):
    async def start(stack):
        broker = request.getfixturevalue("shipped")
        service, _ = await stack.enter_async_context(serving(**broker.for_service, role="intake"))
        return service, {user: broker.as_user(user) for user in ("pitchline", *USERS)}

    return start


@pytest.fixture(params=["embedded", "outside"])
def plant(request):
    return request.getfixturevalue(request.param)


async def heard_until(client, last):
    """The topics on which the test's own marker came."""
    topics = set()
    async with asyncio.timeout(PATIENCE):
        async for message in client.messages:
            if message.payload == last:
                break
            if message.payload == b"marker":
                topics.add(message.topic.value)
    return topics


async def refusal(broker, name="refused", **options):
    with pytest.raises(aiomqtt.MqttError) as caught:
        async with new_client(broker, name, **options):
            pass
    return in_words(caught.value)


def stored(service):
    with service.store.reading() as connection:
        return connection.scalar(select(func.count()).select_from(readings))


async def test_a_station_keeps_to_its_own_topics_and_a_historian_only_reads(plant):
    async with AsyncExitStack() as stack:
        _, users = await plant(stack)
        own, bench, historian = [
            await stack.enter_async_context(new_client(users[user], user))
            for user in ("pitchline", "bench-1", "historian")
        ]
        await subscribe(historian, "pitchline/#", "spBv1.0/#")
        for topic in TOPICS:
            await bench.publish(topic, b"marker", qos=1)
        await bench.publish(f"{V1}/bench-1/status", b"end", qos=1)
        assert await heard_until(historian, b"end") == {f"{V1}/bench-1/{c}" for c in CHANNELS[:4]}

        for topic in TOPICS:
            await historian.publish(topic, b"marker", qos=1)
        await own.publish(f"{V1}/alarms", b"end", qos=1)
        assert await heard_until(historian, b"end") == set()

        for topic in ("#", f"{V1}/+/verdicts", f"{V1}/bench-1/#", *TOPICS):
            await bench.subscribe(topic, qos=1)
        for topic in TOPICS:
            await own.publish(topic, b"marker", qos=1)
        await own.publish(f"{V1}/alarms", b"end", qos=1)
        allowed = {f"{V1}/alarms", *(f"{V1}/bench-1/{channel}" for channel in CHANNELS[4:])}
        assert await heard_until(bench, b"end") == allowed


async def test_a_will_cannot_speak_for_another_station(plant):
    async with AsyncExitStack() as stack:
        _, users = await plant(stack)
        watcher = await stack.enter_async_context(new_client(users["historian"], "watcher"))
        await subscribe(watcher, f"{V1}/+/status")
        for name, payload in (("bench-2", b"marker"), ("bench-1", b"end")):
            will = aiomqtt.Will(f"{V1}/{name}/status", payload, qos=1)
            with suppress(aiomqtt.MqttError):
                async with new_client(users["bench-1"], name, will=will) as client:
                    client._client.socket().shutdown(2)
                    await anext(client.messages)
        assert await heard_until(watcher, b"end") == set()


async def test_verdicts_alarms_jobs_and_the_doctor_work_under_the_rules(plant):
    async with AsyncExitStack() as stack:
        service, users = await plant(stack)
        client = await stack.enter_async_context(new_client(users["bench-1"], "bench"))
        await subscribe(client, f"{V1}/bench-1/verdicts", f"{V1}/alarms")
        bench = Station(client, "bench-1")
        assert (
            await bench.ask(EXAMPLE | {"over_wires": 10.4, "time": datetime.now(UTC).isoformat()})
        )[0]["result"] == "fail"
        assert (await bench.verdicts())["kind"] == "out_of_tolerance"
        await client.unsubscribe(f"{V1}/alarms")
        await subscribe(client, f"{V1}/bench-1/job")
        set_job(service.store, "bench-1", Assignment.checked({"part": "stud-40"}))
        assert (await bench.verdicts())["part"] == "stud-40"
        findings = [each async for each in check_link(users["bench-1"], Topics(), "bench-1")]
        assert [each.ok for each in findings] == [True] * 5


async def test_a_wrong_sign_in_or_an_untrusted_certificate_is_named(plant):
    async with AsyncExitStack() as stack:
        _, users = await plant(stack)
        bench = users["bench-1"]
        assert await refusal(replace(bench, password="wrong")) == REFUSED
        assert await refusal(replace(bench, username="bench-2")) == REFUSED
        assert await refusal(replace(bench, username=None, password=None)) == REFUSED
        assert "certificate is not trusted" in await refusal(replace(bench, ca=None))


async def test_no_sign_in_good_or_bad_takes_over_another_session(embedded):
    async with AsyncExitStack() as stack:
        service, users = await embedded(stack)
        client = await stack.enter_async_context(new_client(users["bench-1"], "mine"))
        await subscribe(client, f"{V1}/bench-1/verdicts")
        for name in ("mine", "station bench-1/mine", f"pitchline-{service.store.identity()}"):
            for clean in (True, False):
                wrong = replace(users["bench-1"], password="wrong")
                assert await refusal(wrong, name, clean_session=clean) == REFUSED
                async with new_client(users["bench-2"], name, clean_session=clean):
                    pass
        assert (await Station(client, "bench-1").ask(EXAMPLE))[0]["result"] == "pass"


async def test_the_first_account_and_a_revoked_token_end_open_connections(serving, monkeypatch):
    monkeypatch.setattr(gate, "RECHECK_SECONDS", 0.05)

    async def dropped_by(broker, change):
        async with asyncio.timeout(PATIENCE), new_client(broker, "bench") as client:
            await asyncio.to_thread(change)
            with pytest.raises(aiomqtt.MqttError):
                await anext(client.messages)
        assert await refusal(broker) == REFUSED

    async with serving() as (service, _):
        store, url = service.store, str(service.broker)
        await dropped_by(
            Credentials().at(url),
            lambda: add_account(store, "op-1", "admin", "a long enough password", who="op-1"),
        )
        id_, token = issue_token(store, station="bench-1", who="op-1")
        await dropped_by(
            Credentials(password=token).at(url, "bench-1"),
            lambda: revoke_token(store, id_, who="op-1"),
        )


async def test_mosquitto_keeps_3000_messages_for_an_absent_service_across_a_restart(
    serving, shipped
):
    async with serving(**shipped.for_service):
        pass
    lines = "".join(json.dumps(EXAMPLE | {"id": f"r{number}"}) + "\n" for number in range(3000))
    send = [program("mosquitto_pub"), "-h", "127.0.0.1", "-p", str(shipped.port), "-q", "1", "-l"]
    send += ["-u", "bench-1", "-P", "word of bench-1", "-t", f"{V1}/bench-1/readings"]
    await asyncio.to_thread(subprocess.run, send, input=lines, text=True, check=True)
    shipped.stop(signal.SIGTERM)
    shipped.start()
    async with serving(**shipped.for_service) as (service, _):
        await eventually(lambda: stored(service) == 3000)


async def test_two_workers_share_the_readings_under_the_acl(serving, shipped):
    settings = shipped.for_service | {"role": "intake"}
    async with (
        serving(**settings) as (_, first),
        serving(**settings) as (_, second),
        new_client(shipped.as_user("bench-1"), "bench") as client,
    ):
        await subscribe(client, f"{V1}/bench-1/verdicts")
        for number in range(10):
            await Station(client, "bench-1").ask(EXAMPLE | {"id": f"r{number}"})
        for worker in (first, second):
            assert 'result="pass"} 5.0' in (await worker.get("/metrics")).text


async def test_the_service_says_at_once_why_it_cannot_sign_in(serving, shipped):
    for wrong, cause in (
        ({"broker_password": "wrong"}, REFUSED),
        ({"broker_ca": None}, "certificate is not trusted"),
    ):
        with pytest.raises(ConnectionError, match=cause):
            async with serving(**shipped.for_service | wrong, broker_wait=PATIENCE):
                pass
