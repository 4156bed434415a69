"""A job on its way from the route or the command to a collector's readings."""

import json
import logging
import re
from contextlib import asynccontextmanager

import pytest

from daq.collector.collector import open_collector
from daq.collector.station import load_station
from daq.job import Assignment
from db.jobs import job_editions
from db.plans import load_plans
from spc.service.jobs import current_job, end_job, set_job
from standards.plan import FeaturePlan, parse_plan
from tests.rig.service import items, station
from tests.rig.terminal import station_file
from tests.rig.waiting import eventually, free_port, running

PLAN = '[[feature]]\npart = "stud-40"\nthread = "M10x1.5-6g"\nchecks = ["wires", "major"]\n'
ROUTE = "/api/v1/stations/bench-2/job"
JOB = {"part": "stud-40", "lot": "L1", "operator": "op-17"}


def load(store, text=PLAN):
    with store.writing() as connection:
        load_plans(connection, parse_plan(text), author="op-17", reason="test")


@pytest.fixture
def collecting(tmp_path, terminal, caplog):
    caplog.set_level(logging.INFO, "daq")

    @asynccontextmanager
    async def run(broker):
        path = station_file(tmp_path, broker, terminal.port)
        path.write_text(path.read_text().replace("reading =", "# reading ="))
        caplog.clear()
        verdicts = []
        async with (
            open_collector(load_station(path), lambda _, v: verdicts.append(v)) as collector,
            running(collector.run()),
        ):
            await eventually(lambda: "listening" in caplog.text)
            yield collector, verdicts

    return run


async def test_a_collector_follows_its_job_and_keeps_its_place_while_offline(
    serving, collecting, terminal, caplog
):
    async with serving() as (service, http), collecting(service.broker) as (collector, verdicts):
        load(service.store)
        terminal.send(b"01A+0010.111\r")
        await eventually(lambda: verdicts)
        (stray,) = await items(http, "quarantine")
        assert "had no job" in stray["reason"]
        assert "10.111" in stray["payload"]

        assert (await http.put(ROUTE, json=JOB)).json() == (await http.get(ROUTE)).json()
        await eventually(lambda: collector.job)
        async with station(service.broker, "bench-2") as stranger:
            await stranger.send(b"{", "job")
        await eventually(lambda: "job message was ignored" in caplog.text)
        terminal.send(b"01A+0010.230\r")
        await eventually(lambda: len(verdicts) == 2)

    async with collecting(f"mqtt://127.0.0.1:{free_port()}") as (collector, _):
        terminal.send(b"01A+0009.900\r")
        await eventually(lambda: collector.backlog)

    async with serving() as (service, http):
        assert (await http.delete(ROUTE)).status_code == 204
        async with collecting(service.broker) as (collector, verdicts):
            await eventually(lambda: verdicts and not collector.job)
        assert (await http.get(ROUTE)).status_code == 404
        stored = [(r["step"], r["lot"], r["operator"], r["result"]) for r in await items(http)]
    assert stored == [("wires", "L1", "op-17", "incomplete"), ("major", "L1", "op-17", "pass")]


async def test_the_job_is_published_again_for_a_new_plan_and_a_forgetful_broker(serving, mosquitto):
    async def published(wire):
        async with station(mosquitto) as watcher:
            await watcher.client.subscribe("pitchline/v1/bench-2/job", qos=1)
            while (await watcher.verdicts())["steps"][0]["wire"] != wire:
                pass
        return True

    async with serving(broker=mosquitto.url) as (service, _):
        load(service.store)
        set_job(service.store, "bench-2", Assignment(**JOB))
        assert await published(0.866)
        load(service.store, PLAN + "wire = 0.895")
        assert await published(0.895)
        mosquitto.stop()
        mosquitto.start()
        assert await published(0.895)


def test_a_step_that_the_plan_drops_leaves_the_job_and_each_change_shows(store):
    def edition():
        with store.reading() as connection:
            return str(job_editions(connection))

    load(store)
    set_job(store, "bench-2", Assignment(**JOB, step="major"))
    seen = {edition()}
    load(store, PLAN.replace(', "major"', ""))
    seen.add(edition())
    assert current_job(store, "bench-2").step is None
    end_job(store, "bench-2")
    assert len(seen | {edition()}) == 3


def test_the_command_sets_shows_and_ends_a_job_and_a_mistake_changes_nothing(cli, tmp_path):
    (tmp_path / "plan.toml").write_text(PLAN)
    where = ("bench-2", "--data", tmp_path)
    cli("plan", "load", tmp_path / "plan.toml", "--data", tmp_path)
    assert "1. wires  wire 0.866 mm" in cli("job", "set", *where, "--part", "stud-40").out
    for flags, cause in [
        (("--part", "nut"), "not in the plan"),
        (("--part", "stud-40", "--lot", "L2", "--step", "l1"), "choose wires or major"),
    ]:
        refused = cli("job", "set", *where, *flags)
        assert (refused.status, cause in refused.err) == (2, True)
    assert json.loads(cli("job", "show", *where, "--json").out).keys() == {"part", "id", "steps"}
    cli("job", "end", *where)
    assert cli("job", "show", *where).out == "bench-2: no job\n"


async def test_an_instrument_finishes_the_piece_that_the_screen_began(
    serving, collecting, terminal
):
    plan = FeaturePlan(part="pin", thread="M10x1.5-6g", checks=["go", "nogo", "major"])
    async with serving() as (service, http), collecting(service.broker) as (collector, verdicts):
        with service.store.writing() as connection:
            load_plans(connection, [plan], author="op-17", reason="test")
        await http.post("/station/bench-2/job", data={"part": "pin", "who": "op-17"})
        turn = re.search(r'data-turn="(\w+)"', (await http.get("/station/bench-2")).text)[1]
        values = {"go_enters": "true", "nogo_enters": "false"}
        answer = {"id": "a" * 16, "turn": turn, "values": values}
        await http.post("/station/bench-2/reading", json=answer)
        await eventually(lambda: collector.job and collector.job.step == "major")
        terminal.send(b"01A+0009.900\r")
        await eventually(lambda: verdicts)
        assert ">PASS<" in (await http.get("/station/bench-2")).text
