"""The OpenAPI description against real answers, its page, and the filters."""

import asyncio
from datetime import UTC, datetime, timedelta

from jsonschema import Draft202012Validator
from playwright.async_api import expect

from db.stations import State, Status, record_status
from spc.service.schedule.summary import summarise
from spc.service.shifts import Shift
from tests.rig.service import EXAMPLE, items
from tests.rig.shop import BAD, GOOD, NAMES
from tests.rig.waiting import PATIENCE

SIGNED = {"who": "op-17", "why": "test"}


def closed(schema):
    """With every object closed, so that a field which is not described fails."""
    if isinstance(schema, list):
        return [closed(each) for each in schema]
    if not isinstance(schema, dict):
        return schema
    shut = {"additionalProperties": False} if "properties" in schema else {}
    return shut | {key: closed(value) for key, value in schema.items()}


class Checked:
    def __init__(self, http, described):
        self.http, self.described, self.answered = http, closed(described), set()

    def validate(self, content, value):
        schema = content["application/json"]["schema"]
        assert schema, "no shape is described"
        Draft202012Validator(schema | {"components": self.described["components"]}).validate(value)

    async def __call__(self, method, route, body=None, at=None, status=None, **query):
        path = route if route.startswith("/") else f"/api/v1/{route}"
        operation = self.described["paths"][path][method]
        answer = await self.http.request(method, path.format(**at or {}), json=body, params=query)
        assert answer.status_code == status if status else answer.is_success, answer.text
        responses = operation["responses"]
        response = responses.get(str(answer.status_code)) or responses[f"{status // 100}XX"]
        if not status:
            self.answered.add((method, path))
            if body is not None:
                self.validate(operation["requestBody"]["content"], body)
        if answer.content:
            self.validate(response["content"], answer.json())
            return answer.json()
        return None


async def first_alarm(http):
    async with asyncio.timeout(PATIENCE):
        while not (alarms := await items(http, "alarms", kind="out_of_tolerance")):  # noqa: ASYNC110
            await asyncio.sleep(0.05)
    return {"seq": alarms[0]["seq"]}


async def test_every_json_route_answers_as_described(serving):
    async with serving() as (service, http):
        ask = Checked(http, (await http.get("/openapi.json")).json())
        await ask("get", "/healthz")
        plug = {"id": "g1", "type": "plug", "role": "go", "thread": "M10x1.5-6H"}
        await ask("post", "gauges", SIGNED | {"gauge": plug})
        worn = [
            NAMES | {"id": n, "value": 8.9 + n / 1000 + n % 3 / 500, "machine": "m"}
            for n in range(40)
        ]
        gauged = [NAMES | {"go_enters": True, "nogo_enters": "no", "gauge": "g1"}] * 60
        await ask("post", "readings", [*worn, *gauged, EXAMPLE, NAMES | {"value": BAD}, NAMES])
        await ask("post", "events", [{"kind": "void", "reading": 3}, {"kind": "note", "part": "p"}])
        now = datetime.now(UTC)
        summarise(service.store, Shift("early", now.date(), now - timedelta(hours=1), now))
        with service.store.writing() as connection:
            instrument = dict.fromkeys(("driver", "source", "channel", "connected", "fault"))
            record_status(connection, "s", Status(State.ONLINE, 0, [instrument]), now)
        alarm = await first_alarm(http)
        await ask("get", "alarms/{seq}/containment", at=alarm)
        await ask("post", "alarms/{seq}/ack", {"who": "op-17", "cause": "c", "action": "a"}, alarm)
        for route in (
            "readings",
            "events",
            "rollups",
            "alarms",
            "stations",
            "shifts",
            "plan",
            "gauges",
            "audit",
        ):
            assert (await ask("get", route))["items"]
        [held] = (await ask("get", "quarantine"))["items"]
        await ask("post", "quarantine/{seq}/replay", at=held)
        for query in (
            {"part": "p"},
            {"part": "p", "kind": "cusum"},
            {"part": "stud-40"},
            {"machine": "m"},
        ):
            await ask("get", "chart", **query)
        await ask("post", "exclusions", SIGNED | {"part": "p", "reading": "5"})
        await ask("post", "inclusions", SIGNED | {"part": "p", "reading": "5"})
        await ask("post", "baselines", SIGNED | {"part": "p"})
        await ask("get", "baselines", part="p")
        await ask("put", "plan", SIGNED | {"plan": NAMES, "revision": 1})
        for method, body in (("put", {"part": "p"}), ("get", None), ("delete", None)):
            await ask(method, "stations/{station}/job", body, {"station": "s"})
        await ask("patch", "gauge", SIGNED | {"gauge": {"interval_days": 90}}, id="g1")
        await ask("get", "gauge/recall", id="g1")
        await ask("post", "gauge/record", SIGNED | {"passed": True}, id="g1")
        await ask("post", "gauge/withdraw", SIGNED, id="g1")
        await ask("post", "gauge/return", SIGNED, id="g1")
        await ask("get", "gauge", id="g1")

        await ask("post", "readings", 7 * "x" * 2**18, status=413)
        await ask(
            "put", "plan", SIGNED | {"plan": NAMES | {"wears": True}, "revision": 0}, status=409
        )
        await ask("get", "chart", status=404, part="none")
        await ask("get", "readings", status=422, limit=0)
        await ask("get", "readings", status=400, since="x")

    def gives_a_file(operation):
        content = operation["responses"].get("200", {}).get("content")
        return content and "application/json" not in content

    paths = ask.described["paths"]
    assert ask.answered == {
        (m, p) for p in paths for m in paths[p] if not gives_a_file(paths[p][m])
    }
    assert [path for path in paths if not path.startswith("/api/")] == ["/healthz", "/metrics"]


async def test_filters_narrow_and_a_misspelt_one_is_refused(serving):
    named = {"machine": "m1", "operator": "op-17", "gauge": "g2", "lot": "L1", "station": "s1"}
    sent = [NAMES | named | {"id": "a", "value": BAD}, NAMES | {"id": "b", "value": GOOD}]
    async with serving() as (_, http):
        await http.post("/api/v1/readings", json=[*sent, EXAMPLE, {"id": "q", "station": "s1"}, {}])
        await first_alarm(http)
        await http.post("/api/v1/events", json={"id": "e", "kind": "void", "reading": "b"})

        async def ids(route="readings", **filters):
            return [
                item.get("id") or item["reading"] for item in await items(http, route, **filters)
            ]

        for name, value in named.items():
            assert await ids(**{name: value}) == ["a"]
        assert (await ids(kind="wires"), await ids(void=True)) == (["a1"], ["b"])
        assert await ids(void=False) == ["a", "a1"]
        assert await ids("quarantine", station="s1", replayed=False) == ["q"]
        assert await ids("quarantine", until="2020-01-01") == await ids("alarms", lot="L2") == []
        assert await ids("alarms", lot="L1", machine="m1") == ["a"]
        assert (await ids("events", reading="b"), await ids("events", kind="note")) == (["e"], [])
        for query, words in (
            ("readings?prat=p", "did you mean part?"),
            ("readings?lot=a&lot=b", "more than once"),
            ("chart.svg?part=p&lots=L1", "did you mean lot?"),
            ("stations?part=p", "none is taken here"),
        ):
            answer = await http.get(f"/api/v1/{query}")
            assert (answer.status_code, words in answer.json()["detail"]) == (400, True)


async def test_the_description_can_be_browsed_with_nothing_from_elsewhere(serving, page):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    async with serving() as (service, _):
        await page.goto(f"{service.url.rstrip('/')}/docs")
        await page.get_by_text("GET /api/v1/rollups").click()
        await page.get_by_role("link", name="Rollups").click()
        await expect(page.locator("#shape-Rollups")).to_be_in_viewport()
        assert all(url.startswith(service.url) for url in asked)
