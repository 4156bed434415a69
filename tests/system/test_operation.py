import asyncio
import json
import logging
import os
import signal

import pytest
from prometheus_client.parser import text_string_to_metric_families
from sqlalchemy import event

from db.quarantine import count_waiting, mark_replayed, waiting
from pitchline.logs import Formatter
from spc.service import health
from tests.rig.service import EXAMPLE, station
from tests.rig.waiting import PATIENCE


async def figures(http, until=lambda found: True):
    async with asyncio.timeout(PATIENCE):
        while True:
            page = (await http.get("/metrics")).text
            found = {
                (sample.name.removeprefix("pitchline_"), *sample.labels.values()): sample.value
                for family in text_string_to_metric_families(page)
                for sample in family.samples
            }
            if until(found):
                return found
            await asyncio.sleep(0.05)


async def test_metrics_count_intake_quarantine_and_backlog_without_counting_rows(serving):
    name = 'a "b" \\n}'
    async with serving() as (service, http), station(service.broker, name) as lathe:
        await lathe.ask([EXAMPLE, EXAMPLE | {"id": "a2", "over_wires": 10.4}, {"id": "a3"}])
        for junk in (b"junk", b"junk", b"more junk"):
            await lathe.ask(junk)
        await lathe.send({"online": True, "backlog": 7}, "status")
        found = await figures(
            http, lambda now: ("station_backlog", name) in now and not now["monitor_lag_records",]
        )
        results = [found["intake_total", "readings", each] for each in ("pass", "fail", "rejected")]
        assert results == [1, 1, 4]
        assert found["intake_lag_seconds_count",] == 4
        assert found["station_backlog", name] == 7
        assert found["quarantine_waiting",] == 3
        assert found["writer_queue_messages",] == 0

        statements = []
        with service.store.writing() as connection:
            first = waiting(connection)[0]
            mark_replayed(connection, first)
            mark_replayed(connection, first)
            event.listen(connection, "before_cursor_execute", lambda *a: statements.append(a[2]))
            assert count_waiting(connection) == 2
        assert "count(" not in "".join(statements)


async def test_health_and_metrics_show_a_locked_database(serving, database, monkeypatch):
    async with serving(db=database) as (service, http), station(service.broker) as lathe:
        with monkeypatch.context() as patch, service.store.writing():
            patch.setattr(health, "PATIENCE", 0.2)
            answer = await http.get("/healthz")
            assert (answer.status_code, "locked" in answer.json()["database"]) == (503, True)
            await lathe.send(EXAMPLE)
            found = await figures(http, lambda now: now["intake_waiting_seconds",])
            assert found["writer_queue_messages",] == 1
        await lathe.verdicts()
        assert (await http.get("/healthz")).json() == {"ok": True}


async def test_health_shows_a_broker_that_hangs(serving, mosquitto, monkeypatch):
    async with serving(broker=mosquitto.url) as (_, http):
        os.kill(mosquitto._process.pid, signal.SIGSTOP)
        with monkeypatch.context() as patch:
            patch.setattr(health, "PATIENCE", 0.2)
            answer = await http.get("/healthz")
        assert (answer.status_code, answer.json()["broker"][-9:]) == (503, "no answer")
        os.kill(mosquitto._process.pid, signal.SIGCONT)
        assert (await http.get("/healthz")).status_code == 200


@pytest.mark.parametrize("form", ["plain", "json"])
def test_a_log_entry_holds_no_secret_and_cannot_forge_another(form):
    text = (
        "postgresql://op:s3cr@t@db/x, Bearer s3cr-t, pl_0123456789ab_s3cr-t, ?password=s3cr-t, "
        "known s3cr3t\n2026-03-02 forged \x1b[2J"
    )
    error = (ValueError, ValueError(text), None)
    record = logging.LogRecord("spc", logging.WARNING, "", 0, "at %s", (text,), error)
    entry = Formatter(form, ["known s3cr3t"]).format(record)
    assert "postgresql://op:***@db/x" in entry
    assert not any(each in entry for each in ("s3cr", "\n2026", "\x1b"))
    if form == "json":
        assert json.loads(entry).keys() == {"time", "level", "logger", "message", "exception"}
