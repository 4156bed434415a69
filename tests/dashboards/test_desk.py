"""Alarms, quarantine, search and the calculator."""

import asyncio
import html
import re

import pytest
from playwright.async_api import expect

from dashboards.figures.zones import zone_panels
from standards.card import cards
from standards.catalog import limits
from standards.fit.mate import usual_mate
from tests.rig.service import items
from tests.rig.waiting import PATIENCE

ODD_NAME = '<b>"Ø10" $x$ / 螺纹'
ANSWER = {"who": "op-17", "cause": "chipped <insert>", "action": "sorted lot L2"}


def words(response):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", response.text)).split())


async def failed_piece(http):
    """Five pieces of M10x1.5-6g, of which S3 is over 8.994. Gives the alarm's number."""
    pieces = [("L0", 8.93), ("L1", 8.93), ("L2", 9.0), ("L2", 8.93), ("L3", 8.93)]
    named = {"part": ODD_NAME, "thread": "M10x1.5-6g", "station": "lathe-1"}
    for n, (lot, value) in enumerate(pieces, 1):
        reading = named | {"id": f"r{n}", "serial": f"S{n}", "lot": lot, "value": value}
        await http.post("/api/v1/readings", json=reading)
    async with asyncio.timeout(PATIENCE):
        while not (alarms := await items(http, "alarms")):  # noqa: ASYNC110
            await asyncio.sleep(0.05)
    return alarms[0]["seq"]


async def test_an_engineer_goes_from_alarm_to_chart_to_acknowledgement(serving, page):
    async with serving() as (service, http):
        await page.goto(f"{service.url.rstrip('/')}/alarms")
        await expect(page.get_by_text("No alarm waits")).to_be_visible()
        await failed_piece(http)
        waiting = page.locator("#waiting")
        await waiting.get_by_text(ODD_NAME).wait_for()
        await waiting.get_by_role("link", name="Chart").click()
        await expect(page.locator("h1")).to_contain_text(ODD_NAME)
        await page.wait_for_function("() => document.querySelector('#chart img')?.naturalWidth")
        await page.go_back()
        await waiting.get_by_role("link", name="Acknowledge").click()

        await page.get_by_label("Cause").fill(ANSWER["cause"])
        await http.post(
            "/api/v1/events",
            json={
                "kind": "void",
                "station": "lathe-1",
                "reading": "r4",
                "operator": "op-9",
                "text": "dirty",
            },
        )
        await page.locator("#containment").get_by_role("link", name="L3").wait_for()
        await page.keyboard.press("Tab")
        await page.keyboard.type(ANSWER["action"])
        await page.get_by_label("Who").fill("op-17")
        await page.keyboard.press("Enter")
        await expect(page.locator("#acknowledged")).to_contain_text(ANSWER["cause"])
        [alarm] = await items(http, "alarms", acknowledged=True)
        assert (alarm["cause"], alarm["action"]) == (ANSWER["cause"], ANSWER["action"])

        await page.get_by_role("link", name="Review its plan").click()
        await page.get_by_label("Designation").wait_for()
        await page.wait_for_load_state()  # its scripts come after its text
        await page.get_by_label("Designation").fill("M10")
        await page.get_by_role("button", name="M10x1.5-6H").click()
        await expect(page.locator("#preview")).to_contain_text("9.206")
        await page.get_by_label("Designation").fill("M10x1,5-6g")
        await page.get_by_label("Why").fill("as drawn")
        await page.get_by_role("button", name="Approve").click()
        await expect(page.locator("#history")).to_contain_text("op-17")
        assert page.errors == []


async def test_an_alarm_is_answered_once_and_a_refusal_keeps_what_was_typed(serving):
    async with serving() as (_, http):
        address = f"/alarms/{await failed_piece(http)}"
        empty = await http.post(address, data=ANSWER | {"action": " "})
        assert empty.status_code == 400 and "Action is empty" in words(empty)
        assert 'value="chipped &lt;insert&gt;"' in empty.text
        assert (await http.post(address, data=ANSWER)).status_code == 303
        late = await http.post(address, data=ANSWER | {"who": "op-9", "cause": "coolant"})
        assert late.status_code == 409 and "You wrote: coolant" in words(late)
        listed = words(await http.get("/alarms", params={"past": "9" * 30}))
        assert "No alarm waits" in listed and "Cause chipped <insert> Action sorted" in listed
        for unknown in ("0", "999", "x", "9" * 30):
            assert (await http.get(f"/alarms/{unknown}")).status_code == 404


async def test_search_gives_dispositions_voids_and_the_lists_that_hold_a_name(serving):
    async with serving() as (_, http):
        seq = await failed_piece(http)
        held = (await http.get(f"/api/v1/alarms/{seq}/containment")).json()
        assert (held["lots"], held["serials"]) == (["L1", "L2"], ["S3"])
        for name in ("L0", "L1", "L2", "L3", "S2", "S3", "S4"):
            found = words(await http.get("/search", params={"q": name}))
            assert (f"Alarm {seq}" in found) == (name in ("L1", "L2", "S3")), name
            assert f"{name} of {ODD_NAME} {'FAIL' if name in ('L2', 'S3') else 'PASS'}" in found
        void = {"kind": "void", "station": "lathe-1", "reading": "r3", "operator": "op-9"}
        await http.post("/api/v1/events", json=void | {"text": "wrong wires"})
        lot = await http.get("/search", params={"lot": "L2"})
        assert f"L2 of {ODD_NAME} PASS" in words(lot) and "lot.pdf?lot=L2" in lot.text
        assert "VOID FAIL wrong wires · op-9" in words(lot) and "On no containment" in words(lot)
        assert "Nothing was gauged" in words(await http.get("/search", params={"q": "a\0"}))


async def test_quarantine_leads_to_the_plan_and_replays_one_or_all(serving):
    async with serving() as (_, http):
        readings = [{"id": str(n), "part": ODD_NAME, "value": 8.93} for n in range(3)]
        await http.post("/api/v1/readings", json=readings)
        await http.post("/api/v1/readings", content=b"<script>\xff")
        listed = await http.get("/quarantine")
        assert "4 records waiting" in words(listed) and "<script>\\xff" in words(listed)
        editor = html.unescape(re.search('href="([^"]*)">Add to the plan', listed.text)[1])
        assert f'value="{ODD_NAME}"' in html.unescape((await http.get(editor)).text)

        async def replay(seq):
            return words(await http.post("/quarantine", data={"seq": seq}))

        assert "1 record still rejected. Thread is missing" in await replay(1)
        plan = {"part": ODD_NAME, "thread": "M10-6g", "revision": 0, "who": "op-17", "why": "new"}
        await http.post("/plan/edit", data=plan)
        assert "1 record replayed and stored" in await replay(1)
        assert "2 records replayed and stored. 1 record still rejected" in await replay("all")
        assert "has no number 99" in await replay(99)
        assert len(await items(http)) == 3


async def test_a_dismissed_record_stops_waiting_but_is_kept_with_who_and_why(serving):
    async with serving() as (_, http):
        for junk in (b"junk", b"more junk"):
            await http.post("/api/v1/readings", content=junk)

        async def dismiss(why):
            form = {"seq": 1, "who": "op-17", "why": why}
            return words(await http.post("/quarantine/dismiss", data=form))

        assert "Why is empty" in await dismiss("")
        assert "1 record waiting" in await dismiss("a loose cable")
        assert "not waiting" in await dismiss("again")
        assert [bool(each["dismissed"]) for each in await items(http, "quarantine")] == [
            True,
            False,
        ]
        assert "a loose cable" in words(await http.get("/audit"))


async def test_the_calculator_shows_the_card_or_what_is_wrong(serving):
    async with serving() as (_, http):

        async def shown(**asked):
            return words(await http.get("/calculator", params=asked))

        card = await shown(thread="M10x1,5-6g", wire="0,866")
        assert "Pitch diameter 8.862 8.994 0.132 9.026" in card and "Over 0.866 wires" in card
        assert "M10x1.5-6H , a mating thread" in card
        assert "Pitch diameter 0.34890 0.35409" in await shown(thread="M10-6g", unit="in")
        assert "Wire 9 mm cannot measure" in await shown(thread="M10-6g", wire="9")
        assert "Choose one: M10x1.5-6g M10x1.5-6H" in await shown(thread="M10")
        for thread in ("1/2 BSW", "G1/2", "3/8-18 NPTF-2 internal", "1/4-20 UNC-2A"):
            assert "Tolerance zones" in await shown(thread=thread)


def test_zones_are_iso_965s_deviations_to_one_scale():
    major, pitch, _ = zone_panels([*cards("M10-6g"), *cards("M10-6H")])
    bolt, nut = pitch.zones
    assert [(z.upper, z.lower) for z in pitch.zones] == [("−0.032", "−0.164"), ("+0.180", "0")]
    assert nut.top < nut.bottom == pitch.zero == major.zero < bolt.top < bolt.bottom
    assert (nut.bottom - nut.top) / (bolt.bottom - bolt.top) == pytest.approx(180 / 132, 0.01)
    assert major.zones[1].upper == ""


@pytest.mark.parametrize(
    ("thread", "mate"),
    [
        ("M10-6H-LH", "M10x1.5-6g-LH"),
        ("1/4-20 UNC-3A", "1/4-20 UNC-3B"),
        ("1/2 BSW (close) external", "1/2-12 BSW (medium) internal"),
        ("1/2 BSW (normal) internal", "1/2-12 BSW (medium) external"),
        ("G1/2", "G1/2 A"),
        ("G1/2 B", "G1/2"),
        ("3/8-18 NPTF-2 internal", "3/8-18 NPTF-2 external"),
    ],
)
def test_the_usual_mate_has_the_same_size_and_hand(thread, mate):
    assert usual_mate(thread, limits(thread)) == mate


def test_a_fit_typed_whole_names_its_own_mate():
    assert usual_mate("M10-7H/6e", limits("M10-7H/6e", "external")) == "M10x1.5-7H"


async def test_the_icon_that_browsers_ask_for_beside_a_pdf_is_there(serving):
    async with serving() as (_, http):
        assert "<svg" in (await http.get("/favicon.ico", follow_redirects=True)).text
