import asyncio
import html
import re
from xml.etree import ElementTree

import pytest

from dashboards import pictures
from dashboards.pages import changes
from tests.rig.service import EXAMPLE, web_client
from tests.rig.waiting import PATIENCE, free_port

ODD_NAME = '<b>"Ø10" $x$ / 螺纹'
STUD = {"part": "stud-40"}


@pytest.fixture(autouse=True)
def quick_poll(monkeypatch):
    monkeypatch.setattr(changes, "POLL_SECONDS", 0.05)


async def post(http, **fields):
    [verdict] = (await http.post("/api/v1/readings", json=EXAMPLE | fields)).json()
    assert verdict["result"] != "rejected", verdict


async def test_a_reading_is_a_point_in_json_png_and_svg(serving):
    async with serving() as (_, http):
        await post(http)
        chart, png, svg = [
            await http.get(f"/api/v1/chart{end}", params=STUD) for end in ("", ".png", ".svg")
        ]
    found = chart.json()
    assert found["values"] == [pytest.approx(8.931, abs=1e-3)]
    assert (found["tolerance"]["lower"], found["tolerance"]["upper"]) == (8.862, 8.994)
    assert found["approved"] is False
    assert png.headers["content-type"] == "image/png" and png.content.startswith(b"\x89PNG")
    assert svg.headers["content-type"] == "image/svg+xml" and "Max 8.994" in svg.text


async def test_an_unknown_part_or_feature_is_a_404_that_says_which(serving):
    async with serving() as (_, http):
        await post(http, feature="nose")
        for path in ("/api/v1/chart", "/api/v1/chart.png", "/api/v1/chart.svg", "/feature"):
            part, feature = [await http.get(path, params={"part": p}) for p in ("x", "stud-40")]
            assert (part.status_code, feature.status_code) == (404, 404)
            assert "is no part 'x'" in html.unescape(part.text)
            assert "no feature 'thread'; it has 'nose'" in html.unescape(feature.text)
        for bad in ({}, {"part": "a\0"}, STUD | {"points": 0}, STUD | {"points": 10**6}):
            assert (await http.get("/api/v1/chart", params=bad)).status_code == 422


async def test_times_are_the_plants_and_keep_their_order_when_the_clocks_go_back(serving):
    async with serving(timezone="Europe/Berlin") as (_, http):
        await post(http, id="late", time="2026-10-25T01:15:00Z")
        await post(http, id="early", time="2026-10-25T00:45:00Z")
        points = (await http.get("/api/v1/chart", params=STUD)).json()["points"]
        page = (await http.get("/feature", params=STUD)).text
    times = [point["time"] for point in points]
    assert times == ["2026-10-25T02:45:00+02:00", "2026-10-25T02:15:00+01:00"]
    assert re.findall(r"\d\d:\d\d:\d\d CES?T", page) == ["02:15:00 CET", "02:45:00 CEST"]


async def test_a_picture_is_drawn_again_only_when_its_feature_changes(serving, monkeypatch):
    drawn, render = [], pictures.render
    monkeypatch.setattr(pictures, "render", lambda *how: drawn.append(how) or render(*how))
    async with serving() as (_, http):

        def picture():
            return http.get("/api/v1/chart.svg", params=STUD | {"layout": "card"})

        await post(http)
        await asyncio.gather(picture(), picture(), picture())
        await post(http, id="b", part="another")
        await picture()
        assert len(drawn) == 1
        await post(http, id="c")
        await picture()
        assert len(drawn) == 2


async def test_an_odd_name_appears_as_typed_and_breaks_no_link(serving):
    async with serving() as (_, http):
        await post(http, part=ODD_NAME, feature="../#?&")
        overview = (await http.get("/")).text
        [link] = set(re.findall(r'href="(/feature[^"]*)"', overview))
        feature = (await http.get(html.unescape(link))).text
        for page in (overview, feature):
            assert ODD_NAME in html.unescape(page) and "<b>" not in page
            assert "Not approved" in page
            assert not re.search(r"<style|style=|<script(?![^>]* src=)|https?://", page)
            for address in set(
                re.findall(r'(?:src|href)="(/(?:feature|static|api/v1/chart)[^"]*)"', page)
            ):
                assert (await http.get(html.unescape(address))).status_code == 200, address
        svg = await http.get("/api/v1/chart.svg", params={"part": ODD_NAME, "feature": "../#?&"})
    assert f"{ODD_NAME} · ../#?&" in ElementTree.fromstring(svg.content).itertext()


async def test_a_gauged_feature_shows_its_outcomes(serving):
    hole = {"part": "nut", "thread": "M8-6H", "go_enters": False, "nogo_enters": False}
    async with serving() as (_, http):
        await http.post("/api/v1/readings", json=hole)
        page = await http.get("/feature", params={"part": "nut"})
        svg = await http.get("/api/v1/chart.svg", params={"part": "nut"})
    assert "The latest piece failed: undersize" in page.text
    assert "Undersize" in svg.text and "1 of 1" in svg.text


async def test_a_stream_tells_of_another_workers_reading_and_ends_with_the_service(serving):
    async with asyncio.timeout(PATIENCE), web_client("") as browser:
        async with serving(role="web") as (web, _), serving() as (_, intake):
            request = browser.build_request("GET", f"{web.url}/changes")
            stream = await browser.send(request, stream=True)
            said = (line async for line in stream.aiter_lines() if line)
            before = await anext(said)
            await post(intake)
            while await anext(said) == before:
                pass
        # A stream that is cut off, rather than ended, raises here.
        assert all([line.startswith("data: 1-") async for line in said])


async def test_streams_share_one_poll(serving, monkeypatch):
    asked, ask = [], changes.newest_version
    monkeypatch.setattr(changes, "POLL_SECONDS", PATIENCE)
    monkeypatch.setattr(changes, "newest_version", lambda db: asked.append(1) or ask(db))
    async with serving() as (_, http):
        for _ in range(3):
            async with http.stream("GET", "/changes") as stream:
                assert (await anext(stream.aiter_lines())).startswith("data: 0-")
    assert len(asked) == 1


async def test_a_page_keeps_itself_current_and_outlives_a_restart(serving, page):
    port = free_port()
    chart_loaded = "() => document.querySelector('main img').naturalWidth > 0"
    async with serving(port=port) as (service, http):
        await page.goto(service.url)
        await page.get_by_text("No readings yet").wait_for()
        await page.get_by_text("Live", exact=True).wait_for()
        await post(http, part=ODD_NAME)
        await page.get_by_text("8.931 mm").wait_for()
        await page.wait_for_function(chart_loaded)

        await page.get_by_role("link", name=ODD_NAME).first.click()
        await page.get_by_label("Why").fill("half a thou")
        first = await page.locator("#chart img").get_attribute("src")
        await post(http, id="a2", part=ODD_NAME, over_wires=10.300)
        await page.get_by_text("The latest piece failed: oversize").wait_for()
        await page.wait_for_function(chart_loaded)
        assert await page.locator("#chart img").get_attribute("src") != first
        assert await page.locator("#readings tbody tr").count() == 2
        assert await page.evaluate("document.activeElement.value") == "half a thou"

        chart, popup = page.locator(".chart"), page.locator(".popup")
        await chart.hover(position={"x": 300, "y": 150})
        await popup.get_by_text("10.23 − 0.866 × 3 + 1.29904 = 8.93104 mm").wait_for()
        await chart.press("ArrowRight")
        await popup.get_by_text("= 9.00104 mm").wait_for()
        await chart.press("Enter")
        await page.locator("#reading").get_by_label("Who").wait_for()
        await page.wait_for_load_state()  # its scripts come after its text
        await page.locator("#reading").get_by_label("Who").fill("op-17")
        await page.locator("#reading").get_by_label("Why").fill("dirty wire")
        await page.get_by_role("button", name="Exclude this point").click()
        await page.get_by_text("was excluded by op-17: dirty wire").wait_for()
        await page.wait_for_function("() => document.querySelector('[name=who]').value == 'op-17'")
        assert page.errors == []

    await page.get_by_text("Connection lost").wait_for()
    async with serving(port=port) as (_, http):
        await post(http, id="a3", part=ODD_NAME, over_wires=10.250)
        await page.get_by_role("cell", name="8.951 mm").wait_for()
        await page.get_by_text("Connection lost").wait_for(state="hidden")
