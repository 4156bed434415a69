"""The service over real brokers and HTTP."""

import asyncio
import json
import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import event, func, select

import spc.service.scorer
from daq.mqtt.busy import BusyClient
from db import tables
from spc.service.stations import StatusBoard
from tests.rig.service import EXAMPLE, items, station
from tests.rig.waiting import PATIENCE, eventually

VERDICT = {
    "id": "a1",
    "station": "lathe-1",
    "result": "pass",
    "thread_unit": "mm",
    "pitch_diameter": 8.93104,
    "lower": 8.862,
    "upper": 8.994,
    "reasons": [],
}


def count(service):
    with service.store.reading() as connection:
        taken = (tables.readings, tables.events, tables.quarantine)
        return sum(connection.scalar(select(func.count()).select_from(table)) for table in taken)


def locked(service, folder):
    """Take the write lock, and have the service give up on it quickly."""
    lock = sqlite3.connect(folder / "data" / "pitchline.db", timeout=PATIENCE)
    impatient = "PRAGMA busy_timeout = 50"
    event.listen(service.store.engine, "checkout", lambda each, *_: each.execute(impatient))
    lock.execute("BEGIN IMMEDIATE")
    return lock


async def health_becomes(http, status):
    async with asyncio.timeout(PATIENCE):
        while (answer := await http.get("/healthz")).status_code != status:  # noqa: ASYNC110
            await asyncio.sleep(0.05)
    return answer.json()


async def test_bad_messages_are_quarantined_and_the_next_good_one_is_scored(serving, either_broker):
    bad = {
        b'{"id": "a1", ': "not valid JSON",
        json.dumps(EXAMPLE | {"thread": "M10x1.5-6q"}).encode(): "position q",
        json.dumps(EXAMPLE | {"over_wires": float("nan")}).encode(): "over_wires",
        json.dumps(EXAMPLE | {"over_wires": 0.4028, "wire": 0.0341}).encode(): "inch",
        json.dumps(EXAMPLE | {"unit": "furlong"}).encode(): "unit",
        b" " * 2**20 + json.dumps(EXAMPLE).encode(): "1 MiB",
    }
    async with serving(broker=either_broker) as (service, http), station(service.broker) as lathe:
        for payload in bad:
            assert [verdict["result"] for verdict in await lathe.ask(payload)] == ["rejected"]
        [verdict] = await lathe.ask(EXAMPLE)
        assert verdict.items() >= VERDICT.items()
        assert await lathe.ask(EXAMPLE) == [verdict]
        assert len(await items(http)) == 1
        for item, (payload, cause) in zip(
            await items(http, "quarantine"), bad.items(), strict=True
        ):
            assert cause in item["reason"]
            assert item["size"] == len(payload)
        [receipt] = await lathe.ask({"id": "e1", "kind": "tool_change"}, "events")
        assert (receipt["id"], receipt["result"]) == ("e1", "recorded")


async def test_a_publisher_that_leaves_at_once_loses_nothing(serving, either_broker):
    async with serving(broker=either_broker) as (service, _):
        async with station(service.broker) as lathe:
            await asyncio.gather(*(lathe.send(EXAMPLE | {"id": n}) for n in range(300)))
        assert await eventually(lambda: count(service) == 300)


async def test_stopping_stores_all_that_the_embedded_broker_accepted(serving):
    async with serving() as (service, _), station(service.broker) as lathe:
        await asyncio.gather(*(lathe.send(EXAMPLE | {"id": n}) for n in range(300)))
    async with serving() as (service, _):
        assert count(service) == 300


async def test_readings_sent_while_the_service_is_away_wait_at_the_broker(serving, mosquitto):
    async with serving(broker=mosquitto.url):
        pass
    async with station(mosquitto) as lathe:
        await lathe.send(EXAMPLE)
        async with serving(broker=mosquitto.url):
            assert (await lathe.verdicts())[0]["result"] == "pass"


async def test_neither_verdict_nor_acknowledgement_comes_before_the_commit(
    serving, mosquitto, tmp_path
):
    async with station(mosquitto) as lathe:
        async with serving(broker=mosquitto.url) as (service, http):
            lock = locked(service, tmp_path)
            await lathe.send(EXAMPLE)
            assert "locked" in (await health_becomes(http, 503))["database"]
            assert (await http.post("/api/v1/readings", json=EXAMPLE)).status_code == 503
        lock.close()
        assert len(lathe.client.messages) == 0
        async with serving(broker=mosquitto.url) as (service, _):
            assert (await lathe.verdicts())[0]["result"] == "pass"
            assert count(service) == 1


async def test_single_readings_share_short_answers_and_an_array_has_its_own(
    serving, mosquitto, tmp_path
):
    ids = [f"r{number}" for number in range(50)]
    async with serving(broker=mosquitto.url) as (service, http), station(mosquitto) as lathe:
        with closing(locked(service, tmp_path)):
            for id_ in ids:
                await lathe.send(EXAMPLE | {"id": id_})
            for message in ([], [EXAMPLE, EXAMPLE], EXAMPLE):
                await lathe.send(message)
            async with asyncio.timeout(PATIENCE):
                while "writer_queue_messages 53" not in (await http.get("/metrics")).text:
                    pass
        answers = []
        while sum(map(len, answers)) < 53:
            answers.append(await lathe.verdicts())
    assert [verdict["id"] for answer in answers for verdict in answer] == ids + ["a1"] * 3
    assert [len(answer) for answer in answers[-3:]] == [0, 2, 1]
    assert max(map(len, answers)) == 20


async def test_a_status_is_not_acknowledged_ahead_of_a_reading_that_waits(
    serving, mosquitto, tmp_path, monkeypatch
):
    acknowledge, acknowledged, heard = BusyClient.acknowledge, [], []

    def note(client, message):
        acknowledged.append(message.topic.value.rpartition("/")[2])
        acknowledge(client, message)

    monkeypatch.setattr(BusyClient, "acknowledge", note)
    monkeypatch.setattr(StatusBoard, "post", lambda *status: heard.append(status))
    async with serving(broker=mosquitto.url) as (service, _), station(mosquitto) as lathe:
        with closing(locked(service, tmp_path)):
            await lathe.send(EXAMPLE)
            await lathe.send({"online": True}, "status")
            await eventually(lambda: heard)
            assert acknowledged == []
        await eventually(lambda: len(acknowledged) == 2)
    assert acknowledged == ["readings", "status"]


async def test_readings_outwait_a_locked_database(serving, tmp_path):
    async with serving() as (service, http), station(service.broker) as lathe:
        with closing(locked(service, tmp_path)):
            await lathe.send(EXAMPLE)
            await health_becomes(http, 503)
        assert (await lathe.verdicts())[0]["result"] == "pass"
        assert (await http.get("/healthz")).status_code == 200


async def test_the_service_finds_a_restarted_broker_again(serving, mosquitto):
    async with serving(broker=mosquitto.url) as (_, http):
        mosquitto.stop()
        assert mosquitto.url in (await health_becomes(http, 503))["broker"]
        mosquitto.start()
        await health_becomes(http, 200)
        async with station(mosquitto) as lathe:
            assert (await lathe.ask(EXAMPLE))[0]["result"] == "pass"


async def test_an_outside_broker_may_speak_only_mqtt_3(serving, tmp_path):
    async with serving(role="all", prefix="other", data=tmp_path / "other") as (first, _):
        async with serving(broker=str(first.broker)), station(first.broker) as lathe:
            assert (await lathe.ask(EXAMPLE))[0]["result"] == "pass"
        assert count(first) == 0


async def test_intake_workers_share_the_readings_and_the_web_role_shows_them(serving, mosquitto):
    worker = {"broker": mosquitto.url, "role": "intake"}
    async with (
        serving(**worker) as (_, first),
        serving(**worker),
        serving(role="web") as (web, http),
        station(mosquitto) as lathe,
    ):
        for n in range(6):
            assert (await lathe.ask(EXAMPLE | {"id": f"r{n}"}))[0]["id"] == f"r{n}"
        assert len(await items(http)) == 6
        assert web.broker is None
        assert [(await c.get("/")).status_code for c in (first, http)] == [404, 200]


async def test_a_fault_of_ours_quarantines_one_reading_and_stores_the_rest(serving, monkeypatch):
    score = spc.service.scorer.score_against
    monkeypatch.setattr(
        spc.service.scorer,
        "score_against",
        lambda r, *rest: 1 / 0 if r.id == "b" else score(r, *rest),
    )
    async with serving() as (_, http):
        answer = await http.post(
            "/api/v1/readings", json=[EXAMPLE | {"id": i, "note": i} for i in "abc"]
        )
        assert [verdict["result"] for verdict in answer.json()] == ["pass", "rejected", "pass"]
        assert "ZeroDivisionError" in (await items(http, "quarantine"))[0]["reason"]


async def test_a_poller_gets_each_reading_once_and_filters_narrow_it(serving, database):
    sent = [
        EXAMPLE | {"id": n, "lot": f"L'{n % 2}", "time": f"2026-03-02T0{n}:00:00Z"}
        for n in range(5)
    ]
    async with serving(db=database, timezone="Europe/Berlin") as (_, http):
        await http.post("/api/v1/readings", json=sent[:4])
        pages, after = [], None
        for n in range(4):
            cursor = {"after": after} if after else {}
            page = (await http.get("/api/v1/readings", params={"limit": 3, **cursor})).json()
            pages.append([item["id"] for item in page["items"]])
            after = page["next"]
            if n == 2:
                await http.post("/api/v1/readings", json=sent[4])
        assert pages == [["0", "1", "2"], ["3"], [], ["4"]]

        async def ids(**filters):
            return "".join(item["id"] for item in await items(http, **filters))

        assert await ids(lot="L'1", part="stud-40", feature="thread", result="pass") == "13"
        assert await ids(since="2026-03-02T02:00:00", until="2026-03-02T04:00:00 01:00") == "12"
        assert await ids(result="fail") == await ids(station="elsewhere") == ""
        for wrong in ({"since": "yesterday"}, {"limit": 10_001}, {"after": "x"}, {"lot": "\0"}):
            assert (await http.get("/api/v1/readings", params=wrong)).status_code in (400, 422)


@pytest.mark.parametrize(("body", "status"), [(b"{", 400), (b" " * 2**21, 413)], ids=["bad", "big"])
async def test_an_unreadable_request_is_an_http_error_and_is_kept(serving, body, status):
    async with serving() as (_, http):
        answer = await http.post("/api/v1/readings", content=body)
        assert (answer.status_code, answer.json()[0]["result"]) == (status, "rejected")
        [item] = await items(http, "quarantine")
        again = await http.post(f"/api/v1/quarantine/{item['seq']}/replay")
        assert again.json()[0]["reasons"] == answer.json()[0]["reasons"]


async def test_other_web_pages_cannot_reach_the_service(serving):
    async with serving() as (service, http):
        for headers in (
            {"Origin": "http://other.test"},
            {"Origin": "null"},
            {"Host": "other.test"},
        ):
            answer = await http.post("/api/v1/readings", json=EXAMPLE, headers=headers)
            assert answer.status_code == 403
        assert count(service) == 0
        answer = await http.post("/api/v1/readings", json=EXAMPLE, headers={"Origin": service.url})
        assert answer.status_code == 200


async def test_a_reading_can_be_voided_over_http(serving):
    async with serving() as (_, http):
        await http.post("/api/v1/readings", json=EXAMPLE | {"station": "bench"})
        void = {"station": "bench", "kind": "void", "reading": "a1", "reason": "wrong part"}
        assert (await http.post("/api/v1/events", json=void)).json()[0]["result"] == "recorded"
        assert [item["void"] for item in await items(http)] == [True]
