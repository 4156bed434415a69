import json
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import httpx
import pytest

from dashboards.app import create_app
from dashboards.site import Site
from db.store import Store
from spc.service.entries import Entry
from spc.service.intake import Intake

ZONE = ZoneInfo("UTC")


@pytest.fixture
async def web(tmp_path):
    store = Store.open(f"sqlite:///{tmp_path}/shop.db")
    named = {"part": "p", "thread": "M10-6g", "machine": "m1"}
    then = datetime(2026, 3, 2, tzinfo=UTC)
    entries = [
        Entry(named | {"value": value}, "s", f"r{at}", then)
        for at, value in enumerate([8.928, 8.93, 8.928, 8.98])
    ]
    Intake(store, ZONE, "test").take(entries)
    transport = httpx.ASGITransport(create_app(Site(store, ZONE, None, dict), "test"))
    async with httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1/api/v1") as client:
        yield client
    store.close()


async def test_an_exclusion_and_a_new_baseline_show_on_the_chart_at_once(web):
    async def chart():
        return (await web.get("/chart?part=p")).json()

    act = {"part": "p", "who": "qe-1", "why": "chip"}
    assert (await chart())["center"][0] == pytest.approx(8.9415)
    assert (await web.post("/exclusions", json=act | {"reading": "r3"})).status_code == 201
    assert (await chart())["center"][0] == pytest.approx(26.786 / 3)
    assert (await web.post("/exclusions", json=act | {"reading": "r3"})).status_code == 400
    assert (await web.post("/baselines", json=act)).status_code == 201
    assert (await chart())["center"] == [None] * 4


async def test_an_exclusion_is_undone_by_the_api_the_command_and_the_page(web, cli, tmp_path):
    act = {"part": "p", "reading": "r3", "who": "qe-1", "why": "chip"}
    database = ("--db", f"sqlite:///{tmp_path}/shop.db")

    async def by_api():
        assert (await web.post("/inclusions", json=act)).status_code == 201

    async def by_command():
        assert cli("baseline", "include", "p", "r3", "--why", "clean", *database).status == 0

    async def by_page():
        page = await web.get("http://127.0.0.1/feature?part=p&reading=4")
        assert 'name="excluded" value="false"' in page.text
        form = {"id": "r3", "excluded": "false", "who": "qe-2", "why": "clean"}
        answer = await web.post("http://127.0.0.1/feature/exclusion?part=p", data=form)
        assert answer.status_code == 303

    for undo in (by_api, by_command, by_page):
        assert "is not excluded" in (await web.post("/inclusions", json=act)).text
        await web.post("/exclusions", json=act)
        assert (await web.get("/chart?part=p")).json()["excluded"] == [3]
        await undo()
        assert (await web.get("/chart?part=p")).json()["center"][0] == pytest.approx(8.9415)
    assert "included again by qe-2: clean" in cli("baseline", "show", "p", *database).out


async def test_the_chart_routes_take_a_machine(web):
    assert (await web.get("/chart?machine=m1")).json()["values"][0] == pytest.approx(50)
    assert "Short run on m1" in (await web.get("/chart.svg?machine=m1")).text
    assert (await web.get("/chart?machine=m2")).status_code == 404
    assert (await web.get("/chart?machine=m1&lot=7")).status_code == 422


async def test_the_command_records_who_and_why(web, cli, tmp_path):
    database = ("--db", f"sqlite:///{tmp_path}/shop.db")
    cli("baseline", "exclude", "p", "r3", "--why", "chip", "--who", "qe-1", *database)
    cli("baseline", "new", "p", "--why", "new dies", "--who", "qe-2", *database)
    assert "excluded by qe-1: chip" in cli("baseline", "show", "p", *database).out
    history = json.loads(cli("baseline", "show", "p", "--json", *database).out)
    assert history["baselines"][-1]["author"] == "qe-2"
    assert history == (await web.get("/baselines?part=p")).json()
