from datetime import UTC, datetime, timedelta

from daq.job import Assignment
from spc.service.gauges.due import warn_of_due
from spc.service.jobs import set_job
from tests.rig.shop import Shop

ID = "<b>/7"
ASKED = {"id": ID}
SIGNED = {"who": "op-17", "why": "dropped"}


async def test_a_gauge_is_added_withdrawn_failed_and_recalled_on_the_web(serving):
    async with serving() as (service, http):
        Shop(service.store).plan(thread="M8-6H")
        keys = {"id": ID, "type": "plug", "thread": "M8-6H", "limits": "7.194, 7.205"} | SIGNED
        refused = await http.post("/gauges", data=keys)
        assert refused.status_code == 400
        assert "Role must be" in refused.text
        assert 'value="7.194, 7.205"' in refused.text
        assert (await http.post("/gauges", data=keys | {"role": "go"})).status_code == 303

        set_job(service.store, "s", Assignment.checked({"part": "p"}))
        await http.post("/gauge", params=ASKED, data={"act": "withdraw"} | SIGNED)
        hole = {"part": "p", "thread": "M8-6H", "go_enters": True, "nogo_enters": False}
        hole |= {"gauge": ID, "lot": "L-4", "serial": "S-9", "station": "s"}
        (verdict,) = (await http.post("/api/v1/readings", json=hole)).json()
        assert verdict["gauge_flags"][0]["code"] == "withdrawn"
        assert "is withdrawn: dropped. Set it aside" in (await http.get("/station/s")).text

        failure = {"passed": False, "size": 7.18} | SIGNED
        recorded = await http.post("/api/v1/gauge/record", params=ASKED, json=failure)
        assert recorded.json()["wear"]["text"].startswith("Worn out")
        for path, words in (
            ("/gauges", "Withdrawn"),
            ("/gauge", "failed its calibration"),
            ("/gauge/wear.svg", "Wear limit: 7.1940"),
            ("/gauge/recall", "S-9"),
        ):
            text = (await http.get(path, params=ASKED)).text
            assert words in text
            assert ID not in text
        assert (await http.get("/gauge", params={"id": "none"})).status_code == 404


async def test_only_a_gauge_that_can_be_calibrated_here_has_the_button(serving):
    async with serving() as (_, http):
        for thread, offered in (("M8-6H", True), ("3/8-16 BSW", False)):
            keys = {"id": thread, "type": "plug", "thread": thread, "role": "go"} | SIGNED
            assert (await http.post("/gauges", data=keys)).status_code == 303
            text = (await http.get("/gauge", params={"id": thread})).text
            assert (">Calibrate</a>" in text) is offered


async def test_the_overview_counts_the_gauges_that_are_due(serving):
    async with serving() as (service, http):
        Shop(service.store).plan(thread="M8-6H")
        await http.post(
            "/gauges", data={"id": ID, "type": "instrument", "interval_days": 30} | SIGNED
        )
        warn_of_due(service.store, UTC, datetime.now(UTC) + timedelta(days=29))
        assert "1 gauge due" in (await http.get("/")).text
