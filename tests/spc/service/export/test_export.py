import csv
import json
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from openpyxl import load_workbook

from daq.files import FileOptions, read_rows
from db.listing import Selection, list_readings
from db.store import Store, sqlite_url
from spc.service.entries import Channel, Entry
from spc.service.export import folder, workbook
from spc.service.export.folder import ExportFolder
from spc.service.intake import Intake
from tests.rig.shop import BAD, GOOD, NAMES, Shop

BERLIN = ZoneInfo("Europe/Berlin")
NOW = datetime(2026, 3, 20, 6, 15, tzinfo=UTC)
TEXTS = ["=1+1", "+x", "-x", "@x", "-5", "'=a", "'007", '="7"', "n/a", "a\r\nb,c", "e\u0301\xa0x"]
PIPE = {"part": "tee", "thread": "3/8-18 NPTF-1", "side": "external"}


def opened(path):
    return closing(Store.open(sqlite_url(path / "pitchline.db")))


def listed(path):
    with opened(path) as store, store.reading() as connection:
        items = list_readings(connection, Selection(), 0, 1000).items
    for item in items:
        for name in ("seq", "received", "version", "notes"):
            del item[name]
    return items


@pytest.fixture
def source(tmp_path):
    with opened(tmp_path / "source") as store:
        shop = Shop(store)
        shop.gauge([GOOD, BAD], lot="L-1", time="2026-03-20T06:15:00.25Z")
        shop.gauge([True, False], gauge=["ring-1", "ring;2"], time="2026-03-20T06:16:00Z")
        for text in TEXTS:
            shop.gauge([GOOD], operator=text, serial=text, remark=text, gauge="[g", id=text)
        shop.gauge([0.3515], unit="in", result="ok", pitch_diameter=1, Temp={"a": [1, None]})
        shop.gauge([9.9], element="major")
        wires = {"part": "p", "over_wires": 10.23, "wire": 0.866, "flank_errors": [0.1, -0.2]}
        shop.send([wires])
        # The second check of piece 1 saw the first, which was voided only later. That of 2 did not.
        [first] = shop.send([PIPE | {"serial": "1", "l1": -0.5}])
        shop.send([{"part": "tee", "serial": "1", "l2": -0.25}])
        shop.event("void", reading=first, reason="=slip", operator="op-17")
        [second] = shop.send([{"part": "tee", "serial": "2", "l1": -0.5}])
        shop.event("void", reading=second)
        shop.send([{"part": "tee", "serial": "2", "l2": -0.25}])
        Intake(store, BERLIN, "test").take(
            [
                Entry(NAMES | {"value": GOOD}, "b-2", "untimed", NOW),
                Entry(NAMES | {"value": GOOD, "time": "2026-03-20 07:00"}, "b-2", "local", NOW),
                Entry(
                    NAMES | {"over_wires": 10.23, "gauge": "w-1"},
                    *("b-2", "registered", NOW),
                    from_register={"wire": 0.866},
                ),
            ]
        )
    return tmp_path / "source"


@pytest.fixture
def export(cli, source, tmp_path):
    def run(name, *flags):
        flags = ("--data", source, "--timezone", "Europe/Berlin", *flags)
        outcome = cli("export", "-o", tmp_path / name, *flags)
        assert outcome.status == 0, outcome.err
        return tmp_path / name

    return run


@pytest.mark.parametrize("name", ["all.csv", "all.jsonl", "all.xlsx"])
def test_an_export_imports_to_the_same_records_and_never_twice(cli, export, source, tmp_path, name):
    file, before = export(name), listed(source)
    assert [item["result"] for item in before if "l2" in item] == ["pass", "incomplete"]
    for data, stored in ((tmp_path / "new", len(before)), (tmp_path / "new", 0), (source, 0)):
        outcome = cli("import", file, "--data", data, "--json")
        summary = json.loads(outcome.out)
        assert (summary["stored"], summary["rejected"], outcome.err) == (stored, 0, "")
        assert listed(data) == before


def test_an_edited_verdict_is_not_believed(cli, export, tmp_path):
    file = export("bad.csv", "--lot", "L-1", "--result", "fail")
    file.write_bytes(file.read_bytes().replace(b",fail,9.0,", b",pass,8.9,"))
    outcome = cli("import", file, "--data", tmp_path / "new")
    assert "exported as pass, but scored fail" in outcome.err
    assert [item["pitch_diameter"] for item in listed(tmp_path / "new")] == [BAD]


def test_a_rejected_row_does_not_void_the_reading_that_has_its_id(cli, export, source, tmp_path):
    voided = next(item["id"] for item in listed(source) if item["void"])
    with opened(tmp_path / "other") as store:
        Shop(store).gauge([GOOD], id=voided)
    cli("import", export("all.jsonl"), "--data", tmp_path / "other")
    assert not listed(tmp_path / "other")[0]["void"]


def test_formulas_stay_text_and_negative_numbers_stay_numbers(export):
    with export("all.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["operator"] for row in rows[4:8]] == ["'=1+1", "'+x", "'-x", "'@x"]
    assert {row["l1"] for row in rows} == {"", "-0.5"}
    limits = [rows[0][name] for name in ("time", "lower", "upper", "unit")]
    assert limits == ["2026-03-20T07:15:00.250000+01:00", "8.862", "8.994", "mm"]
    head, *body = load_workbook(export("all.xlsx")).active.iter_rows()
    at = {cell.value: place for place, cell in enumerate(head)}
    assert [row[at["operator"]].value for row in body[4:8]] == TEXTS[:4]
    assert "f" not in {cell.data_type for row in body for cell in row}
    assert {row[at["l1"]].value for row in body} == {None, -0.5}


def test_a_full_sheet_is_followed_by_another(export, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 3)
    book = load_workbook(export("some.xlsx", "--until", "2026-03-20T06:17Z", "--part", "p"))
    numbers = [[row[0] for row in sheet.values] for sheet in book]
    assert numbers[:2] == [["seq", 1, 2], ["seq", 3, 4]]


def test_parquet_is_typed(export):
    from pyarrow.parquet import ParquetFile

    first, second = ParquetFile(export("lot.parquet", "--lot", "L-1")).read().to_pylist()
    assert first["time"] == NOW.replace(microsecond=250000)
    assert (second["value"], second["result"], second["void"]) == (BAD, "fail", False)


def test_an_independent_reader_and_ours_read_the_dfq(export):
    from aqdefreader import DfqFile

    file = export("all.dfq")
    stud, tee = DfqFile(file.read_bytes().decode("cp1252").split("\r\n")).get_parts()
    pitch, go, *_ = stud.get_characteristics()
    first, second, *_ = pitch.get_measurements()
    assert (first.value, second.value, first.batch_no) == (GOOD, BAD, "#L-1")
    assert first.datetime == datetime(2026, 3, 20, 7, 15)
    assert [pitch.get_data(key) for key in ("K2110", "K2111", "K2142")] == ["8.862", "8.994", "mm"]
    assert [each.error_count for each in go.get_measurements()] == [0, 1]
    values = {
        each.get_data("K2002"): [found.value for found in each.get_measurements()]
        for each in tee.get_characteristics()
    }
    assert (values["l1"], values["l2"]) == ([], [-0.25, -0.25])  # both L1 readings are void

    rows = list(read_rows(file, FileOptions(planned=frozenset({("p", "thread")}))))
    assert not any(row.problem for row in rows)
    assert [row.fields["value"] for row in rows[:2]] == [GOOD, BAD]
    assert [row.fields["go_enters"] for row in rows if "go_enters" in row.fields] == [True, False]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["-o", "a.pdf"], "not '.pdf'"), (["-o", "a.csv", "--since", "soon"], "since: write")],
)
def test_bad_flags_are_refused(cli, source, flags, cause):
    outcome = cli("export", "--data", source, *flags)
    assert (outcome.status, cause in outcome.err) == (2, True)


def test_a_failed_export_leaves_the_old_file(cli, export, source, monkeypatch):
    file = export("all.csv")
    before = file.read_bytes(), set(file.parent.iterdir())
    monkeypatch.setattr("os.fsync", fail)
    assert cli("export", "--data", source, "-o", file, "--lot", "L-1").status == 1
    assert (file.read_bytes(), set(file.parent.iterdir())) == before


def fail(*_):
    raise OSError("the disk is gone")


def collect(path):
    """Take the files away, as a historian does."""
    found = []
    for file in sorted(path.glob("[!.]*")):
        kind = file.stem.rsplit("-", 1)[1]
        lines = map(json.loads, file.read_text().splitlines())
        found += [(kind, line["id"], line["void"]) for line in lines]
        file.unlink()
    return found


@pytest.mark.parametrize("crash", [(folder, "set_mark"), (Path, "replace")])
def test_the_folder_gets_each_reading_and_void_once(store, tmp_path, monkeypatch, crash):
    monkeypatch.setattr(folder, "RECORDS_A_FILE", 2)
    shop, out = Shop(store), tmp_path / "out"
    drop = ExportFolder(store, BERLIN, out, "jsonl").drop
    shop.gauge([GOOD] * 3)
    drop(NOW)
    assert collect(out) == [("readings", f"r{n}", False) for n in range(3)]
    shop.send([{"kind": "void", "reading": "r1"}] * 2, Channel.EVENTS)
    shop.gauge([GOOD], id="late", time="2020-01-01T00:00:00Z")
    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(*crash, fail)
        drop(NOW)
    assert collect(out) == []
    drop(NOW)
    assert collect(out) == [("voids", "r1", True), ("readings", "late", False)]
    drop(NOW)
    assert list(out.iterdir()) == []


async def test_the_page_and_the_route_download_what_the_filters_select(serving, source):
    async with serving(data=source) as (_, http):
        for url in ("/api/v1/export?", "/export?do=download&part=&"):
            answer = await http.get(url + "format=jsonl&lot=L-1")
            assert [json.loads(line)["value"] for line in answer.text.splitlines()] == [GOOD, BAD]
            assert answer.headers["content-disposition"].endswith('.jsonl"')
            assert (await http.get(url + "format=pdf")).status_code == 400
        assert "2 readings match" in (await http.get("/export?lot=L-1")).text
