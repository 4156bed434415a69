"""The manual's examples, run as they are written."""

import asyncio
import doctest
import io
import json
import re
import shutil
import tomllib
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from openpyxl import Workbook

from daq.collector.station import load_station
from pitchline.settings import Settings
from standards.plan import parse_plan
from tests.rig.manual import PAGES, ROOT, blocks, calls, commands, text
from tests.rig.service import EXAMPLE, station
from tests.rig.shop import BAD, Shop

SERVICE = "http://127.0.0.1:8000"
# These keep running or need an instrument, so their arguments are only parsed.
LASTING = {"serve", "demo", "collect", "doctor", "drill"}
# These pages speak of a plant that has readings already.
IN_PRODUCTION = {
    "alarms",
    "baselines",
    "collector",
    "export",
    "records",
    "reports",
    "schedule",
    "service",
}


def pages_with(find, what):
    return [page for page in PAGES if find(page, what)]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A working folder with the samples, and with a spreadsheet of the reader's own."""
    shutil.copytree(ROOT / "docs/samples", tmp_path / "docs/samples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PITCHLINE_TIMEZONE", "UTC")
    book = Workbook()
    for cell in ("Reading", 10.230, 10.226, 10.233, 10.228):
        book.active.append([cell])
    book.save("mine.xlsx")
    return tmp_path


@pytest.fixture
def in_production(folder, cli):
    """A lot of studs and a failed one. Gives the number of its alarm."""
    cli("import", "docs/samples/wires.csv", "--set", "lot=L-204")
    store = Settings().open_store()
    shop = Shop(store)
    shop.gauge([BAD], part="stud-40", id="a17")
    [alarm] = shop.alarms("out_of_tolerance")
    store.close()
    return alarm["seq"]


@pytest.mark.parametrize("page", pages_with(calls, "pitchline"))
def test_the_commands_run(page, folder, cli, request, monkeypatch):
    ours = {"412": request.getfixturevalue("in_production")} if page in IN_PRODUCTION else {}
    for name, body in re.findall(r"Save this as `(.*?)`.*?```toml\n(.*?)```", text(page), re.S):
        Path(name).write_text(body, encoding="utf-8")
    for words in calls(page, "pitchline"):
        if words[0] in LASTING or any("://" in word for word in words):
            commands()[words[0],].make_context(words[0], words[1:])
            continue
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"a long password\n")))
        done = cli(*(ours.get(word, word) for word in words))
        assert done.status == 0, (words, done.err)
        if "-o" in words:
            assert Path(words[words.index("-o") + 1]).stat().st_size > 0


async def test_the_readmes_reading_gets_the_verdict_shown(serving):
    [[*_, topic, _, message]] = calls("README", "mosquitto_pub")
    [shown] = json.loads(*blocks("README", "json"))
    async with serving() as (service, _), station(service.broker) as lathe:
        await lathe.client.publish(topic, message, qos=1)
        [verdict] = await lathe.verdicts()
    assert shown.items() <= verdict.items()


async def test_the_requests_are_answered(serving):
    urls = [words[-1] for page in PAGES for words in calls(page, "curl")]
    assert urls
    async with serving(role="web") as (_, http):
        for url in urls:
            assert url.startswith(f"{SERVICE}/")
            assert (await http.get(url.removeprefix(SERVICE))).status_code == 200, url


async def test_the_historian_polls_everything_and_loads_last_month(serving, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    now = datetime.now()
    times = {"then": now.replace(day=1) - timedelta(days=9), "now": now}
    sent = [EXAMPLE | {"id": id, "time": time.isoformat()} for id, time in times.items()]
    found = {}
    async with serving(role="web") as (service, http):
        await http.post("/api/v1/readings", json=sent)
        for code in blocks("historian", "python"):
            await asyncio.to_thread(exec, code.replace(SERVICE, service.url), found)
    assert [item["id"] for item in found["copy"].values()] == ["then", "now"]
    assert list(found["frame"].id) == ["then"]


def test_the_python_page_runs(in_production):
    [session] = blocks("python", "pycon")
    example = doctest.DocTestParser().get_doctest(session, {}, "python.md", None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0
    found = {}
    for code in blocks("python", "python"):
        exec(code, found)
    assert found["forecast"].drifting
    assert len(found["frame"]) == len(found["values"]) + 1
    assert Path("chart.png").read_bytes().startswith(b"\x89PNG")


def test_no_other_page_has_python_that_is_not_run():
    assert pages_with(blocks, "python") == ["drivers", "historian", "python"]


@pytest.mark.parametrize("page", pages_with(blocks, "toml"))
def test_the_toml_is_read_by_its_own_parser(page, tmp_path):
    file = tmp_path / "example.toml"
    for body in blocks(page, "toml"):
        keys = tomllib.loads(body)
        if "feature" in keys:
            assert len(parse_plan(body)) == len(keys["feature"])
        elif "instrument" in keys:
            head = "" if "station" in keys else 'station = "a"\nbroker = "mqtt://127.0.0.1"\n'
            file.write_text(head + body, encoding="utf-8")
            assert len(load_station(file).instruments) == len(keys["instrument"])
        elif "project" not in keys:  # the drivers' tests install that one
            file.write_text(body, encoding="utf-8")
            assert Settings.load(file).model_fields_set >= keys.keys()
