import html
import re
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import httpx
import numpy as np
import pytest

from dashboards import views
from dashboards.app import create_app
from dashboards.figures.histogram import bin_edges
from dashboards.site import Site
from db.freshness import newest_version
from db.stations import State, Status, record_status
from spc.service.baseline import start_baseline
from spc.service.monitor.worker import renew_states
from tests.rig.shop import BAD, GOOD, NAMES

STEADY = [GOOD - 0.002, GOOD + 0.002] * 15


@pytest.fixture
async def web(shop):
    transport = httpx.ASGITransport(create_app(Site(shop.store, ZoneInfo("UTC"), None, dict), "t"))
    async with httpx.AsyncClient(transport=transport, base_url="http://127.0.0.1") as client:
        yield client


def words(answer):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", answer.text)).split())


async def chart(web, **query):
    return (await web.get("/api/v1/chart", params={"part": "p"} | query)).json()


async def test_the_overview_ranks_by_urgency_and_studies_only_the_first(shop, web, monkeypatch):
    shop.plan(part="a-idle")
    shop.gauge(STEADY, part="b-steady")
    shop.gauge([8.88 + 0.001 * n for n in range(30)], part="c-wearing")
    shop.gauge([GOOD, BAD, GOOD], part="d-alarmed")
    [alarm] = shop.alarms("out_of_tolerance")
    studied, study = [], views.study_feature
    monkeypatch.setattr(views, "study_feature", lambda *a, **k: studied.append(1) or study(*a, **k))
    page = await web.get("/")
    order = re.findall(r'class="name" href="/feature\?part=([\w-]+)', page.text)
    assert order == ["d-alarmed", "c-wearing", "b-steady", "a-idle"]
    assert f'href="/alarms/{alarm["seq"]}"' in page.text and "Not gauged yet" in page.text
    assert len(studied) == 1


async def test_the_overview_does_not_wait_for_the_monitor(shop, web):
    shop.gauge(STEADY)
    assert re.search("PASS .* Working it out", words(await web.get("/")))
    shop.alarms()
    shop.gauge([BAD])
    page = await web.get("/")
    assert "FAIL" in words(page) and re.search(r'class="failed" d="M195', page.text)


async def test_a_revision_or_a_baseline_outdates_the_overviews_figures(shop, web):
    shop.gauge(STEADY)
    shop.alarms()
    # σ is 0.004 / 1.128, and the mean lies 0.066 from the standard's limits and 0.02 from these.
    assert " 6.20 " in words(await web.get("/")).split("Features")[1]
    shop.plan(limits={"pitch_diameter": [8.908, 8.948]})
    assert "Working it out" in words(await web.get("/"))
    renew_states(shop.store)
    assert " 1.88 " in words(await web.get("/")).split("Features")[1]
    start_baseline(shop.store, "p", "thread", who="op-17", why="new lathe")
    assert "Working it out" in words(await web.get("/"))
    renew_states(shop.store)
    assert "Working it out" not in words(await web.get("/"))


async def test_a_stations_backlog_and_fault_reach_an_open_overview(shop, web):
    with shop.store.writing() as connection:
        before = newest_version(connection)
        status = Status(State.ONLINE, 1234, [{"fault": "COM3 is gone"}])
        record_status(connection, "bench", status, datetime.now(UTC))
        assert newest_version(connection) != before
    assert re.search("bench Online .* 1,234 COM3 is gone", words(await web.get("/")))


async def test_filters_choose_points_and_leave_the_limits(shop, web):
    shop.gauge(STEADY, gauge="ring-1")
    shop.gauge([8.95], lot="L7", gauge=["ring-2", "wires", "wires"])
    shop.gauge([8.96], machine="m2", operator="op-9", gauge="wires")
    whole = await chart(web)
    last = whole["points"][-1]["time"]
    for query, values in [
        ({"lot": "L7"}, [8.95]),
        ({"machine": "m2"}, [8.96]),
        ({"operator": "op-9", "gauge": "wires"}, [8.96]),
        ({"gauge": "wires"}, [8.95, 8.96]),
        ({"since": last}, [8.96]),
        ({"until": last, "points": 1}, [8.95]),
    ]:
        found = await chart(web, **query)
        assert (found["values"], found["upper"][-1]) == (values, whole["upper"][-1])
    assert "No reading matches" in (await web.get("/feature?part=p&lot=x&gauge=&kind=")).text


@pytest.mark.parametrize("size", [1, 3])
async def test_every_kind_of_chart_suits_every_feature(shop, web, size):
    shop.plan(subgroup_size=size)
    shop.gauge(STEADY)
    for kind in ("i-mr", "xbar-r", "xbar-s", "ewma", "cusum"):
        assert (await chart(web, kind=kind))["kind"] == kind
        assert (await web.get(f"/feature?part=p&kind={kind}&reading=5")).status_code == 200
    assert (await chart(web, kind="i-mr"))["values"] == pytest.approx(STEADY)


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("since=yesterday", "not 'yesterday'"),
        ("since=2026-03-02&until=2026-03-01", "before it begins"),
        ("kind=pie", "Kind should be"),
        ("points=0", "Points should be"),
        ("reading=x", "a reading's number"),
        ("reading=99", "no reading number 99"),
    ],
)
async def test_a_bad_address_gives_a_page_that_says_why_and_keeps_the_rest(shop, web, query, said):
    shop.gauge([GOOD])
    page = await web.get(f"/feature?part=p&lot=L7&{query}")
    assert page.status_code == 400 and said in words(page) and 'value="L7"' in page.text


async def test_a_baseline_needs_who_and_why(shop, web):
    shop.gauge(STEADY)
    refused = await web.post("/feature/baseline?part=p", data={"who": " ", "why": "new lathe"})
    assert refused.status_code == 400 and 'value="new lathe"' in refused.text
    form = {"who": "op-17", "why": "new lathe", "start": "2020-01-01T06:00"}
    done = await web.post("/feature/baseline?part=p", data=form, follow_redirects=True)
    assert "from 1 Jan 2020, 06:00 UTC on. Set by op-17 : new lathe" in words(done)


@pytest.mark.parametrize(
    ("fields", "shown"),
    [
        ({"value": 0.3515, "unit": "in"}, "8.92810 mm, as read"),
        ({"over_wires": 10.23, "wire": 0.866, "lean_correction": True}, "Corrected 8.93104 − 0.00"),
        ({"go_enters": False, "nogo_enters": False}, "go enters no, nogo enters no"),
        # E0 is 0.61201 in. One turn at 18 tpi and a taper of 1 in 16 is 1/288 in.
        (
            {"thread": "3/8-18 NPTF", "side": "external", "l1": 0.5, "l2": 0.5},
            "0.61201 − 0.5 × 0.0034722 = 0.61027",
        ),
    ],
)
async def test_a_point_shows_its_arithmetic(shop, web, fields, shown):
    shop.send([NAMES | fields])
    assert shown in words(await web.get("/feature/point?part=p&reading=1"))


async def test_the_pareto_ranks_the_reasons(shop, web):
    shop.gauge([8.8, BAD, GOOD, BAD, BAD])
    assert "Oversize 3 75% Undersize 1 100%" in words(await web.get("/feature?part=p"))


async def test_a_long_range_is_thinned_but_keeps_an_extreme_and_every_signal(shop, web):
    values = np.random.default_rng(1).normal(GOOD, 0.004, 6000)
    values[1234] = 8.99
    shop.gauge(values)
    found = await chart(web, since="2020-01-01")
    spots = (await web.get("/feature/spots?part=p&since=2020-01-01&layout=wide")).json()
    drawn = {seq - 1 for seq, _, _ in spots}
    assert len(found["values"]) == 6000 and len(drawn) < 3000
    assert {signal["point"] for signal in found["signals"]} <= drawn
    assert min(spots, key=lambda spot: spot[2])[0] - 1 == 1234


def test_a_coarse_gauge_gives_no_comb_of_empty_bins():
    values = np.repeat(np.arange(8.90, 8.955, 0.01).round(2), 100)
    assert np.histogram(values, bin_edges(values, 0.001))[0].tolist() == [100] * 6
