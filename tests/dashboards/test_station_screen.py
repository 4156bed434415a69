import re

import pytest
from playwright.async_api import expect

from dashboards.pages import changes
from dashboards.station.panel import spoken
from dashboards.station.prompts import prompt
from db.plans import load_plans
from spc.service.gauges.acts import add_gauge
from standards.calibration.gauge import Gauge
from standards.plan import FeaturePlan
from standards.reading import parse_reading
from standards.scoring import score
from standards.specification import specification
from standards.steps import steps_of
from tests.rig.service import EXAMPLE, items, station

ODD_NAME = '<b>"Ø10" $x$ / 螺纹'
STUD = {"thread": "M10x1.5-6g", "wire": 0.866, "reaction": "Index the insert"}
HOLE = {"thread": "M8x1.25-6H"}
PIPE = {"thread": "3/8-18 NPTF-2", "side": "external"}
SCREEN = "/station/bench-2"


@pytest.fixture(autouse=True)
def quick_poll(monkeypatch):
    monkeypatch.setattr(changes, "POLL_SECONDS", 0.05)


def plan(service, part=ODD_NAME, **features):
    plans = [FeaturePlan(part=part, feature=name, **keys) for name, keys in features.items()]
    with service.store.writing() as connection:
        load_plans(connection, plans, author="op-17", reason="test")


async def start(http, **fields):
    answer = await http.post(f"{SCREEN}/job", data={"part": ODD_NAME, "who": "op-17"} | fields)
    assert answer.status_code == 303, answer.text


async def turn(http):
    return re.search(r'data-turn="(\w+)"', (await http.get(SCREEN)).text)[1]


async def enter(http, number, sure=False, at=None, **values):
    sent = {"id": f"{number:016x}", "turn": at or await turn(http), "values": values, "sure": sure}
    return (await http.post(f"{SCREEN}/reading", json=sent)).json()


async def word(http):
    return re.search(r'<strong class="\w*">([A-Z ]+)<', (await http.get(SCREEN)).text)[1]


def first_prompt(**keys):
    feature = FeaturePlan(**keys)
    step = steps_of([feature])[0]
    return feature, prompt(step, specification(feature), step.checks)


@pytest.mark.parametrize(
    ("keys", "shown"),
    [  # over wires = pitch diameter + 3 × 0.866 − 0.866025 × 1.5 = pitch diameter + 1.29896
        ({}, "10.161 to 10.292 mm"),
        ({"limits": {"pitch_diameter": [8.9, 8.95]}}, "10.199 to 10.248 mm"),
        ({"uncertainty": 0.01, "acceptance": "guard_band"}, "10.171 to 10.282 mm"),
    ],
)
def test_the_limits_over_wires_are_the_last_values_that_pass(keys, shown):
    feature, asked = first_prompt(**STUD, **keys)
    assert asked.limits == shown
    least, most = map(float, shown.split()[::2])
    values = (least - 0.001, least, most, most + 0.001)
    readings = [parse_reading({"over_wires": round(v, 3), "wire": 0.866}) for v in values]
    assert [score(r, feature).result for r in readings] == ["fail", "pass", "pass", "fail"]


def test_turns_are_counted_where_the_plan_knows_the_gauges_count():
    _, asked = first_prompt(thread="3/8-18 NPTF-1", side="internal", l1_basic=3.75)
    [question] = asked.questions
    assert (question.field, asked.limits) == ("l1_engaged", "2¾ turns to 4¾ turns engaged")
    assert question.options[question.start + 1].more == "part is large"


async def test_a_piece_with_a_failed_step_ends_on_fail_and_undo_reopens_it(serving):
    async with serving() as (service, http):
        plan(service, nose=STUD, hole=HOLE)
        await start(http, serial="S1")
        first = await turn(http)
        for _ in range(2):
            await enter(http, 1, at=first, over_wires="+010,300 mm")
        assert "changed meanwhile" in (await enter(http, 2, at=first, over_wires="10.2"))["detail"]
        job = (await http.get("/api/v1/stations/bench-2/job")).json()
        assert (job["serial"], job["step"]) == ("S1", "hole/go_nogo")
        await enter(http, 3, go_enters="true", nogo_enters="false")
        assert await word(http) == "FAIL"
        stored = await items(http)
        assert [(r["result"], r["serial"]) for r in stored] == [("fail", "S1"), ("pass", "S1")]
        undo = {"id": "f" * 16, "kind": "void", "reading": stored[1]["id"]}
        assert (await http.post(f"{SCREEN}/event", json=undo)).status_code == 400
        await http.post(f"{SCREEN}/event", json=undo | {"text": "wrong piece"})
        assert "step 2 of 2" in (await http.get(SCREEN)).text
        await start(http)
        assert await word(http) == "READY"


async def test_a_slip_is_refused_or_asked_about_before_anything_is_stored(serving):
    async with serving() as (service, http):
        plan(service, nose=STUD)
        await start(http)
        assert "one number" in (await enter(http, 1, over_wires="10.2.3"))["detail"]
        assert "whole tolerance" in (await enter(http, 2, over_wires="10.62"))["ask"]
        asked = (await enter(http, 3, over_wires="102.3"))["ask"]
        assert re.fullmatch("Over wires 102.3 mm .* quarantine.", asked)
        assert await items(http) == await items(http, "quarantine") == []
        await enter(http, 3, sure=True, over_wires="102.3")
        assert await word(http) == "REJECTED"


async def test_a_slip_is_judged_with_the_registers_wires(serving):
    async with serving() as (service, http):
        wires = Gauge(id="w", type="wires", diameter=1.0, unit="mm")
        add_gauge(service.store, wires, who="op-17", why="test")
        plan(service, nose=STUD | {"gauge": "w"})
        await start(http)
        # Over 1 mm wires, 6g's 8.862 to 8.994 reads 10.563 to 10.695.
        assert "whole tolerance" in (await enter(http, 1, over_wires="10.23"))["ask"]
        assert "ask" not in await enter(http, 2, over_wires="10.63")
        assert await word(http) == "PASS"


async def test_a_retry_is_confirmed_even_after_the_job_has_ended(serving):
    async with serving() as (service, http):
        plan(service, nose=STUD | {"uncertainty": 0.005})
        await start(http)
        first = await turn(http)
        await enter(http, 1, over_wires="10.291")
        assert await word(http) == "PASS" and "MARGINAL" in (await http.get(SCREEN)).text
        await http.post(f"{SCREEN}/end")
        assert "seq" in await enter(http, 1, at=first, over_wires="10.291")
        assert len(await items(http)) == 1


async def test_readings_that_no_serial_joins_leave_the_piece_incomplete(serving):
    async with serving() as (service, http):
        plan(service, nose=STUD | {"checks": ["virtual_size", "major"]})
        await start(http)
        errors = {"pitch_error": "0,002", "flank_1": "0.1", "flank_2": "-0.1"}
        await enter(http, 1, over_wires="10.2", **errors)
        assert await word(http) == "GAUGING"
        major = {"part": ODD_NAME, "feature": "nose", "element": "major", "value": 9.9}
        await http.post("/api/v1/readings", json=major | {"station": "bench-2"})
        assert await word(http) == "INCOMPLETE"


async def test_bad_names_get_a_page_and_an_unapproved_feature_says_so(serving):
    async with serving() as (_, http):
        assert "no part yet" in (await http.get(SCREEN)).text
        await http.post("/api/v1/readings", json=EXAMPLE)
        refused = await http.post(f"{SCREEN}/job", data={"part": "stud-41", "lot": "L-9"})
        assert "not in the plan" in refused.text and 'value="L-9"' in refused.text
        assert "cannot hold" in (await http.get("/stations", params={"name": "a/b"})).text
        await start(http, part="stud-40")
        assert "Not approved" in (await http.get(SCREEN)).text
        assert SCREEN in (await http.get("/stations")).text


async def test_an_inspector_gauges_all_three_kinds(serving, page):
    verdict = page.locator(".verdict:visible strong")

    async def tap(name, **how):
        await page.wait_for_selector("body:not(.busy)")
        await page.get_by_role("button", name=name).last.click(**how)

    async def wedge(text, end="Enter"):
        await page.wait_for_selector("body:not(.busy)")
        await page.keyboard.type(text)
        await page.keyboard.press(end)

    async with serving() as (service, http), station(service.broker, "bench-2") as collector:
        plan(service, nose=STUD, hole=HOLE, pipe=PIPE | {"checks": ["l1", "l2", "crest"]})
        await page.goto(service.url + SCREEN)
        await tap(ODD_NAME)
        await wedge("L-7")
        await wedge("op-17")
        await expect(page.locator("h1")).to_have_text(ODD_NAME)
        await expect(page.locator(".limits b")).to_have_text("10.161 to 10.292 mm")
        await page.wait_for_load_state()  # its scripts come after its text
        await wedge("102,3")
        await tap("Enter it again")
        await wedge("10,230", "Tab")
        await tap("GO goes in the whole length")
        await tap("NOT GO stops", click_count=2)
        await tap("A quarter turn more")
        await expect(page.locator(".stepper p")).to_have_text("¼ turn past part is small")
        await tap("Store", click_count=2)
        await expect(page.locator("#place")).to_contain_text("step 4 of 5")
        await page.reload()
        await expect(page.locator(".limits b")).to_have_text("¼ turn short to ¾ turn past")
        await tap("Store")
        await tap("B and Bt")
        await expect(verdict).to_have_text("PASS")
        stored = await items(http)
        assert len(stored) == 5 and {(r["lot"], r["operator"]) for r in stored} == {
            ("L-7", "op-17")
        }

        reading = {"part": ODD_NAME, "feature": "nose", "over_wires": 10.31, "wire": 0.866}
        await collector.ask(reading | {"id": "c1"})
        await expect(verdict).to_have_text("FAIL")
        await expect(page.locator(".reaction")).to_have_text("Index the insert")
        await expect(page.locator("#place")).to_contain_text("step 2 of 5")
        await expect(page.locator(".alarm")).to_be_visible()
        for width, height in ((768, 1024), (1280, 800)):
            await page.set_viewport_size({"width": width, "height": height})
            for part in (".verdict:visible", ".step", ".tools", ".reaction"):
                await expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
        for name in ("Acknowledge", "Tool worn", "Changed the tool", "Acknowledge"):
            await tap(name)
        await expect(page.locator(".alarm")).to_have_count(0)
        for name in ("Undo last reading", "Wrong piece", re.compile("^Undo$")):
            await tap(name)
        await expect(verdict).to_have_text("UNDONE")
        await tap("Tool change")
        await tap("Record")
        await expect(page.locator("#said")).to_contain_text("tool change: done")
        await tap("New piece")
        await wedge("S-2")
        await expect(page.locator("#place")).to_contain_text("S-2")
        await page.wait_for_load_state()
        assert page.errors == []

        async def lose_the_answer(route):
            await route.fetch()
            await route.abort()

        await page.route("**/reading", lose_the_answer)
        await wedge("10.2")
        await expect(verdict).to_have_text("NOT SENT")
        await page.unroute_all(behavior="wait")
        await page.reload()
        await expect(verdict).to_have_text("GAUGING")
        assert [(r["over_wires"], r["lot"]) for r in await items(http, serial="S-2")] == [
            (10.2, "L-7")
        ]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"value": 8.9}, "with its pitch error and flank errors"),
        ({"nogo_enters": True, "nogo_turns": 0}, "NOT GO enters and NOT GO turns disagree"),
    ],
)
def test_a_reason_is_spoken_without_the_names_of_fields(fields, words):
    plan = FeaturePlan(thread="M10x1.5-6g", checks=["virtual_size"])
    assert words in spoken(score(parse_reading(fields), plan).reasons[0].text)
