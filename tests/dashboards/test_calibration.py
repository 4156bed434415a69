"""Calibrating from a file and on the form, and the certificate."""

import html
import json
from pathlib import Path

import pytest

from spc.service.gauges.acts import add_gauge
from standards.calibration.gauge import Gauge
from standards.calibration.sheet import parse_file
from tests.rig.pdf import text_of

SAMPLES = Path(__file__).parents[2] / "docs" / "samples"
PLUG = {"type": "plug", "thread": "M8x1.25-6H", "role": "go", "marking": "M8 <GP> & 6H"}
GAUGE = Gauge.checked(PLUG | {"id": "P-M8-GO"})


@pytest.fixture
def gauge(cli, tmp_path):
    def run(*arguments):
        return cli("gauge", *arguments, "--data", tmp_path / "data")

    run("add", GAUGE.id, *(f"{key}={value}" for key, value in PLUG.items()))
    return run


def test_gauge_limits_need_no_database(cli):
    found = json.loads(cli("gauge", "limits", "M8-6H", "--json").out)
    assert (found["gauge"], found["go"]["worn"]) == ("plug", 7.1825)
    assert "NOT GO  new 7.3480 to 7.3590 mm" in cli("gauge", "limits", "M8-6H").out


def test_the_certificate_holds_clause_9_and_outlives_a_change(gauge, tmp_path):
    assert "certificate 1" in gauge("calibrate", GAUGE.id, SAMPLES / "plug.toml").out
    gauge("change", GAUGE.id, "marking=other", "pitch_tolerance=0.001", "--why", "test")
    gauge("certificate", 1, "-o", tmp_path / "c.pdf")
    text = text_of((tmp_path / "c.pdf").read_bytes())
    clause_9 = [PLUG["marking"], "JIS B 0261:2020", "2026-03-02", "20.4 °C", "PASS on the items"]
    clause_9 += ["op-17", "Gauge room, plant 1", "Simulated data."]
    for words in (*clause_9, "Not judged", "Elastic correction", "ISO 1502", "7.1825"):
        assert words in text


def test_a_blank_file_and_a_dry_run_store_nothing(gauge, tmp_path):
    blank = tmp_path / "blank.toml"
    blank.write_text(gauge("blank", GAUGE.id).out, encoding="utf-8")
    assert "Over wires at the end" in gauge("calibrate", GAUGE.id, blank).err
    assert "PASS" in gauge("calibrate", GAUGE.id, SAMPLES / "plug.toml", "--dry-run").out
    assert "no calibration number 1" in gauge("certificate", 1, "-o", tmp_path / "c.pdf").err


async def test_the_form_keeps_what_was_typed_and_then_fails_a_worn_plug(serving):
    typed = parse_file((SAMPLES / "plug.toml").read_text(encoding="utf-8"), GAUGE)
    typed |= {"pitch.positions": " ".join(map(str, typed["pitch.positions"])), "who": "op-17"}
    form = {key: str(value) for key, value in typed.items()}
    async with serving() as (service, http):
        add_gauge(service.store, GAUGE, who="op-17", why="new")
        address = f"/gauge/calibrate?id={GAUGE.id}"
        refused = await http.post(address, data=form | {"major.end": ""})
        assert "Major diameter at the end (major.end)" in html.unescape(refused.text)
        assert 'value="8.2835"' in refused.text
        worn = form | {"over_wires.start": "8.26"}
        assert (
            "Failed: Pitch diameter"
            in (await http.post(address, data=worn, follow_redirects=True)).text
        )
        pdf = await http.get("/api/v1/reports/certificate.pdf", params={"number": 1})
        assert "FAIL" in text_of(pdf.content)


def test_an_outside_certificate_gets_a_short_record(gauge, tmp_path):
    gauge("record", GAUGE.id, "--passed", "--size", "7.196", "--certificate", "C-4471")
    gauge("certificate", 1, "-o", tmp_path / "c.pdf")
    text = text_of((tmp_path / "c.pdf").read_bytes())
    assert all(words in text for words in ("outside calibration", "C-4471", "7.196 mm"))
