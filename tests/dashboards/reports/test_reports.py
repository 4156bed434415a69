import csv
import re
import statistics
from datetime import UTC, date, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import httpx
import pytest

from dashboards.app import create_app
from dashboards.reports.shift import find_shift
from dashboards.site import Site
from pitchline import background
from pitchline.settings import Settings
from spc.service.shifts import Shifts
from standards.errors import InputError
from tests.rig.pdf import text_of
from tests.rig.service import EXAMPLE
from tests.rig.shop import BAD, GOOD, Shop

ZONE = ZoneInfo("Europe/Berlin")
PART = '<b>"Ø10" $x$ / 螺纹'
WIRES = Path(__file__).parents[3] / "docs/samples/wires.csv"
TIME = "2026-03-02T06:15:00Z"


def fill(shop):
    shop.plan(part=PART, uncertainty=0.004)
    known = {"part": PART, "lot": "L1", "time": TIME, "gauge": "mic-4"}
    for serial, value in enumerate([GOOD, 8.992, BAD, 8.87]):
        [last] = shop.gauge([value], serial=f"s{serial}", **known)
    shop.event("void", reading=last, text="wrong piece", operator="op-17")


async def get(shop, path, **query):
    app = create_app(Site(shop.store, ZONE, None, dict, organisation="Example Works"), "test")
    async with httpx.AsyncClient(
        transport=httpx.ASGITransport(app), base_url="http://localhost"
    ) as http:
        return await http.get(path, params=query)


async def report(shop, kind, **query):
    answer = await get(shop, f"/api/v1/reports/{kind}.pdf", **query)
    assert answer.headers["content-type"] == "application/pdf", answer.text
    return text_of(answer.content)


async def test_a_lot_report_can_defend_its_disposition(store):
    fill(shop := Shop(store))
    text = await report(shop, "lot", lot="L1")
    for wanted in (
        *("Example Works", PART, "Lot disposition: FAIL", "2 passed, 1 failed, 0 incomplete"),
        *("8.862 to 8.994 mm (ISO 965", "Gauges mic-4", "Plan revision 1", "Page 1 of"),
        *("0.006 mm over the maximum 8.994", "Marginal readings (1)", "Voided by op-17"),
        "s2 2026-03-02 07:15 CET mic-4 9.000 mm 9.000 FAIL",
    ):
        assert wanted in text
    assert "not approved" not in text


async def test_a_lot_report_says_that_a_plan_is_unapproved_and_shows_each_kind_of_reading(shop):
    shop.gauge([True, 8.9944], lot="L1")
    pipe = {"part": "p", "feature": "port", "thread": "3/8-18 NPTF-1", "side": "internal"}
    shop.send([pipe | {"lot": "L1", "l1": -0.5, "l3": 0}, EXAMPLE | {"part": "p", "lot": "L1"}])
    text = await report(shop, "lot", lot="L1")
    for wanted in (
        *("Plan not approved", "GO enters; NOT GO stops", "8.9944 mm FAIL", "over wires"),
        "L1 −½ turn; L3 at basic",
        "L1 plug stops from 1 turn short of basic to 1 turn past basic (ANSI B1.20.3",
    ):
        assert wanted in text


async def test_a_shift_summary_counts_what_stands_and_lists_the_exceptions(store):
    fill(shop := Shop(store))
    shop.alarms()
    text = await report(shop, "shift", day="2026-03-02", shift="early")
    for wanted in (
        *("1 of 3 readings failed", "From 2026-03-02 06:00 CET", "Not acknowledged"),
        *("Failed readings (1)", "Marginal readings (1)", "Voided readings (1)"),
    ):
        assert wanted in text
    assert "No readings" in await report(shop, "shift", day="2026-03-02", shift="late")


async def test_a_stored_features_capability_leaves_out_voids_and_other_lots(shop):
    fill(shop)
    shop.gauge([8.9], part=PART, lot="L2")
    text = await report(shop, "capability", part=PART, lot="L1")
    values = [GOOD, 8.992, BAD]
    ppk = (8.994 - statistics.mean(values)) / 3 / statistics.stdev(values)
    assert f"is below the goal of 1.33 Ppk {ppk:.2f}, from 3 values" in text
    assert "Voided, left out 1" in text


async def test_a_refusal_is_a_page_that_keeps_what_was_typed(shop):
    assert "There are no features yet" in (await get(shop, "/reports")).text
    shop.gauge([GOOD], lot="<L>")
    shop.gauge([GOOD], lot="<L>", part="q")
    answer = await get(shop, "/reports", report="lot", lot="<L>")
    assert answer.status_code == 400
    assert "holds several parts" in answer.text
    assert 'value="&lt;L&gt;"' in answer.text
    assert "too few measured" in (await get(shop, "/reports", report="capability", part="q")).text


def test_with_no_day_the_latest_shift_that_has_ended_is_meant():
    shift = find_shift(Shifts(ZONE), None, None, datetime.fromisoformat(TIME))
    assert (shift.name, shift.day) == ("night", date(2026, 3, 1))


@pytest.mark.parametrize(
    ("day", "name", "why"),
    [
        ("2.3.2026", "late", "write the day like"),
        ("9999-12-31", "late", "write the day like"),
        ("2026-03-02", None, "early, late or night"),
        ("2026-03-02", "late", "has not begun"),
    ],
)
def test_a_shift_that_cannot_be_meant_is_refused(day, name, why):
    with pytest.raises(InputError, match=why):
        find_shift(Shifts(ZONE), day, name, datetime.fromisoformat(TIME))


def test_the_schedule_writes_reports_of_what_ran_and_skips_those_that_cannot_be_made(
    shop, tmp_path
):
    shop.gauge([True], lot="L1", time=TIME)
    settings = Settings(data=tmp_path, timezone="UTC", shift_reports="shift, lot, capability")
    [job] = [job for job in background.jobs(settings, shop.store) if job.name == "shift reports"]
    [(_, work)] = job.turns(*(datetime(2026, 3, 2, hour, tzinfo=UTC) for hour in (7, 15)))
    work()
    lot, shift = sorted((tmp_path / "reports/2026-03-02").iterdir())
    assert (lot.name, shift.name) == ("lot_early_L1_p.pdf", "shift_2026-03-02_early.pdf")
    assert "Lot disposition: PASS" in text_of(lot.read_bytes())


def test_the_command_writes_a_stored_report_or_nothing(shop, cli, tmp_path):
    fill(shop)
    output = tmp_path / "out.pdf"
    flags = ("-o", output, "--data", tmp_path, "--timezone", "UTC")
    refused = cli("report", "lot", "L9", *flags)
    assert (refused.status, output.exists()) == (2, False)
    assert "no reading names lot 'L9'" in refused.err
    cli("report", "lot", "L1", *flags)
    assert "Lot disposition: FAIL" in text_of(output.read_bytes())
    cli("report", "shift", "--day", "2026-03-02", "--shift", "early", *flags)
    assert "1 of 3 readings failed" in text_of(output.read_bytes())


def test_capability_comes_straight_from_a_file(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    values = [float(row["over_wires"]) for row in csv.DictReader(WIRES.read_text().splitlines())]
    spread = 6 * statistics.stdev(values)
    assert cli("report", "capability", WIRES, "-o", "a.pdf").status == 0
    assert f"overall σ {0.132 / spread:.2f}" in text_of(Path("a.pdf").read_bytes())
    column = ("report", "capability", WIRES, "-o", "a.pdf", "--column", "over_wires")
    assert "needs --lower" in cli(*column).err
    cli(*column, "--lower", "10.1", "--upper", "10.4")
    assert f"overall σ {0.3 / spread:.2f}" in text_of(Path("a.pdf").read_bytes())
    assert [path.name for path in tmp_path.iterdir()] == ["a.pdf"]


async def test_a_browser_goes_from_the_page_to_a_report(serving, page):
    async with serving() as (service, _):
        Shop(service.store).gauge([GOOD], part=PART, lot="L&1")
        await page.goto(f"{service.url}/reports")
        link = page.get_by_role("link", name=f"lot L&1 of {PART}")
        answer = await page.request.get(service.url + await link.get_attribute("href"))
        assert f"Lot L&1 · {PART}" in text_of(await answer.body())
        assert page.errors == []


async def test_a_lot_report_tells_unmarked_pieces_and_their_steps_apart(shop):
    for number, checks in enumerate([("go_enters", "nogo_enters"), ("go_enters",)]):
        for check in checks:
            untried = {"go_enters", "nogo_enters"} - {check}
            shop.gauge([True], serial=f"auto-{number:012x}", lot="L1", **dict.fromkeys(untried))
    listing = (await report(shop, "lot", lot="L1")).partition("All readings")[2]
    said = re.findall(r"no\. \d|Completed later|PASS|INCOMPLETE", listing)
    assert said == ["no. 1", "Completed later", "no. 1", "PASS", "no. 2", "INCOMPLETE"]


async def test_people_are_never_shown_a_made_up_serial(shop):
    for number, value in enumerate([GOOD, BAD, GOOD]):
        shop.gauge(
            [value], serial=f"auto-{number:012x}", lot="L1", time=f"2026-03-02T06:1{number}:00Z"
        )
    shop.gauge([BAD], serial="auto-7", lot="L1", machine="m2")
    unmarked, marked = shop.alarms("out_of_tolerance")
    assert unmarked["text"].startswith("A piece failed")
    assert marked["text"].startswith("Piece auto-7 failed")

    text = await report(shop, "lot", lot="L1")
    assert "no. 2, gauged 2026-03-02 07:11 CET" in text
    assert "auto-7" in text and "auto-0" not in text
    for path, query in (
        ("/alarms", {}),
        (f"/alarms/{unmarked['seq']}", {}),
        ("/search", {"lot": "L1"}),
        ("/feature", {"part": "p", "reading": 2}),
    ):
        page = await get(shop, path, **query)
        assert page.status_code == 200 and "auto-0" not in page.text, path
